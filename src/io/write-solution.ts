import type { Solution } from '../index.js';
import { sample, toPng, toVtu, type SampleOptions } from '../output/index.js';
import { checkOptionKeys, pictureGrid, sampleGrid, type Bounds } from '../output/sample-grid.js';
import { checkVtuSize } from '../output/vtu.js';
import { FileError } from './file-error.js';
import { checkDestination, extensionOf, writeWhole } from './write-whole.js';
import type { Destination } from './writing/destination.js';

interface SolutionFormat {
  encode(solution: Solution, options: SampleOptions): string | Uint8Array;
  /** For a format that samples: checks the options against a mesh, with no need of a solution. */
  grid?: (bounds: Bounds, options: SampleOptions) => unknown;
  /** For a format that holds every cell: refuses too many, with no need of a solution. */
  checkSize?: typeof checkVtuSize;
}

const FORMATS: Record<string, SolutionFormat | undefined> = {
  '.vtu': { encode: toVtu, checkSize: checkVtuSize },
  '.png': { encode: toPng, grid: pictureGrid },
  '.csv': { encode: (solution, options) => sample(solution, options).toCsv(), grid: sampleGrid },
  '.npy': { encode: (solution, options) => sample(solution, options).toNpy(), grid: sampleGrid },
};

export interface SolutionTarget {
  format: SolutionFormat;
  destination: Destination;
}

/** @throws FileError unless the format is known and the path can be written. */
export async function solutionTarget(path: string): Promise<SolutionTarget> {
  const destination = await checkDestination(path);
  // Standard output and pipes seldom have a name that could tell the format.
  const format = FORMATS[extensionOf(path) || (destination.kind === 'file' ? '' : '.csv')];
  if (!format)
    throw new FileError(path, [
      { message: `expected a name that ends in one of ${Object.keys(FORMATS).join(', ')}` },
    ]);
  return { format, destination };
}

/**
 * Writes .vtu, .png, .csv or .npy, whole or not at all. A further .gz compresses. The options do not affect .vtu.
 * The path `-` is standard output, which gets CSV.
 * @throws FileError, or InputError for a bad option.
 */
export async function writeSolution(
  path: string,
  solution: Solution,
  options: SampleOptions = {},
): Promise<void> {
  checkOptionKeys(options);
  const { format } = await solutionTarget(path);
  await writeWhole(path, [format.encode(solution, options)]);
}
