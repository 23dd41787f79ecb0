import type { Solution } from '../index.js';
import { sample, toPng, toVtu, type SampleOptions } from '../output/index.js';
import { checkOptionKeys, pictureGrid, sampleGrid, type Bounds } from '../output/sample-grid.js';
import { FileError } from './file-error.js';
import { checkDestination, extensionOf, writeWhole } from './write-whole.js';

interface SolutionFormat {
  encode(solution: Solution, options: SampleOptions): string | Uint8Array;
  /** For a format that samples: checks the options against a mesh, with no need of a solution. */
  grid?: (bounds: Bounds, options: SampleOptions) => unknown;
}

const FORMATS: Record<string, SolutionFormat | undefined> = {
  '.vtu': { encode: toVtu },
  '.png': { encode: toPng, grid: pictureGrid },
  '.csv': { encode: (solution, options) => sample(solution, options).toCsv(), grid: sampleGrid },
  '.npy': { encode: (solution, options) => sample(solution, options).toNpy(), grid: sampleGrid },
};

/** @throws FileError unless the extension is known and the file has a directory to go in. */
export async function solutionFormat(path: string): Promise<SolutionFormat> {
  const format = FORMATS[extensionOf(path)];
  if (!format)
    throw new FileError(path, [
      { message: `expected a name that ends in one of ${Object.keys(FORMATS).join(', ')}` },
    ]);
  await checkDestination(path);
  return format;
}

/**
 * Writes .vtu, .png, .csv or .npy, whole or not at all. A further .gz compresses. The options do not affect .vtu.
 * @throws FileError, or InputError for a bad option.
 */
export async function writeSolution(
  path: string,
  solution: Solution,
  options: SampleOptions = {},
): Promise<void> {
  checkOptionKeys(options);
  const format = await solutionFormat(path);
  await writeWhole(path, [format.encode(solution, options)]);
}
