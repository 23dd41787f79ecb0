import type { Solution } from '../index.js';
import { sample, toPng, toVtu, type SampleOptions } from '../output/index.js';
import { checkOptionKeys, pictureGrid, sampleGrid, type Bounds } from '../output/sample-grid.js';
import { viewOf, type Ranks } from '../output/view.js';
import { checkVtuSize } from '../output/vtu.js';
import { countOf, onFirstRank } from './every-rank.js';
import { FileError } from './file-error.js';
import { checkPieces, writePieces } from './write-pieces.js';
import { checkDestination, extensionOf, writeWhole } from './write-whole.js';
import type { Destination } from './writing/destination.js';

interface SolutionFormat {
  write(path: string, solution: Solution, options: SampleOptions): Promise<void>;
  /** For a format that samples: checks the options against a mesh, with no need of a solution. */
  grid?: (bounds: Bounds, options: SampleOptions) => unknown;
  /** For a format that holds every cell: refuses too many, with no need of a solution. */
  checkSize?: typeof checkVtuSize;
}

/** Every rank takes part in encoding, and the first one writes. */
const oneFile =
  (encode: (solution: Solution, options: SampleOptions) => string | Uint8Array): SolutionFormat['write'] =>
  (path, solution, options) => {
    const data = encode(solution, options);
    return onFirstRank(viewOf(solution).ranks, `writing ${path}`, () => writeWhole(path, [data]));
  };

const FORMATS: Record<string, SolutionFormat | undefined> = {
  '.vtu': { write: oneFile(toVtu), checkSize: checkVtuSize },
  '.pvtu': { write: writePieces, checkSize: checkVtuSize },
  '.png': { write: oneFile(toPng), grid: pictureGrid },
  '.csv': { write: oneFile((solution, options) => sample(solution, options).toCsv()), grid: sampleGrid },
  '.npy': { write: oneFile((solution, options) => sample(solution, options).toNpy()), grid: sampleGrid },
};

export interface SolutionTarget {
  format: SolutionFormat;
  /** Only on the rank that writes it, and not for a set of files. */
  destination?: Destination;
}

/**
 * It is collective.
 * @throws FileError unless the format is known and the path can be written.
 */
export async function solutionTarget(path: string, ranks?: Ranks): Promise<SolutionTarget> {
  const extension = extensionOf(path);
  const refuse = (message: string): never => {
    throw new FileError(path, [{ message }]);
  };
  if (extension === '.vtu' && countOf(ranks) > 1)
    refuse(`a .vtu file holds the cells of one rank, and there are ${countOf(ranks)}; write .pvtu instead`);
  if (extension === '.pvtu') return checkPieces(path, ranks).then(() => ({ format: FORMATS[extension]! }));
  const destination = await onFirstRank(ranks, `checking ${path}`, async () => {
    const found = await checkDestination(path);
    // Standard output and pipes seldom have a name that could tell the format.
    if (extension ? !FORMATS[extension] : found.kind === 'file')
      refuse(`expected a name that ends in one of ${Object.keys(FORMATS).join(', ')}`);
    return found;
  });
  return { format: FORMATS[extension || '.csv']!, destination };
}

/** Ranks must take their steps in the same order, so writes that they share wait for each other. */
let sharedWrites: Promise<unknown> = Promise.resolve();

/**
 * Writes .vtu, .pvtu, .png, .csv or .npy, whole or not at all. A further .gz compresses, but for .pvtu. The options do not
 * affect .vtu and .pvtu. The path `-` is standard output, which gets CSV. Under MPI every rank must call it.
 * @throws FileError, or InputError for a bad option.
 */
export async function writeSolution(
  path: string,
  solution: Solution,
  options: SampleOptions = {},
): Promise<void> {
  checkOptionKeys(options);
  const { ranks } = viewOf(solution);
  const write = async (): Promise<void> => {
    const { format } = await solutionTarget(path, ranks);
    await format.write(path, solution, options);
  };
  await (countOf(ranks) > 1 ? (sharedWrites = sharedWrites.then(write, write)) : write());
}
