// The files that `solve` writes, and the flags that shape them.
import { InvalidArgumentError, Option } from 'commander';
import { InputError, type Mesh, type Solution } from '../index.js';
import { countOf } from '../io/every-rank.js';
import { FileError } from '../io/file-error.js';
import { cellsOf, type ProblemFile } from '../io/problem-file.js';
import { solutionTarget, writeSolution, type SolutionTarget } from '../io/write-solution.js';
import type { SampleOptions } from '../output/index.js';
import type { Ranks } from '../output/view.js';
import { summaryStream, type ConsoleStream } from './console.js';
import { causeOf } from './failure.js';
import { leastCellCount } from './vtu-size.js';

export interface OutputFlags extends SampleOptions {
  out?: string[];
}

export interface Outputs {
  readonly summaryStream: ConsoleStream;
  /** Refuses a file that is plainly going to be too large, without meshing. */
  checkProblem(file: ProblemFile): void;
  /** Refuses a file that would be too large, and a resolution or a slice that does not suit the mesh. */
  checkMesh(mesh: Mesh, degree: number): void;
  write(solution: Solution): Promise<void>;
}

function toResolution(text: string): number | number[] {
  if (!/^\d+([x,]\d+){0,2}$/.test(text))
    throw new InvalidArgumentError('Expected a count, or counts such as 200x100.');
  const counts = text.split(/[x,]/).map(Number);
  return counts.length === 1 ? counts[0] : counts;
}

function toSlice(text: string): Record<string, number> {
  const [, axis, at] = /^([xyz])\s*=\s*(\S+)$/.exec(text) ?? [];
  if (!Number.isFinite(Number(at))) throw new InvalidArgumentError('Expected a plane, such as z=0.5.');
  return { [axis]: Number(at) };
}

export function outputOptions(): Option[] {
  return [
    new Option(
      '--out <file>',
      'write the solution as .vtu, .pvtu, .png, .csv or .npy, or - for CSV on standard output; may be repeated',
    ).argParser((path: string, earlier: string[] = []) => [...earlier, path]),
    new Option(
      '--resolution <n>',
      'pixels or samples along the longest axis, or per axis as in 200x100',
    ).argParser(toResolution),
    new Option('--slice <plane>', 'in 3D, the plane to draw or sample, as in z=0.5').argParser(toSlice),
  ];
}

/** Restates a complaint under the flag that it concerns, or else under the file. */
function restate(error: unknown, path: string): unknown {
  if (!(error instanceof InputError)) return error;
  const { argument } = error;
  return new FileError(argument.startsWith('options.') ? argument.replace('options.', '--') : path, [
    { message: causeOf(error) },
  ]);
}

/** @throws FileError, so that a mistyped destination does not cost a solve. */
export async function planOutputs(
  { out = [], resolution, slice }: OutputFlags,
  ranks?: Ranks,
): Promise<Outputs> {
  const options = { resolution, slice };
  const count = countOf(ranks);
  const targets: SolutionTarget[] = [];
  for (const path of out) targets.push(await solutionTarget(path, ranks));
  if ((resolution ?? slice) !== undefined && !targets.some(({ format }) => format.grid))
    throw new FileError(slice ? '--slice' : '--resolution', [
      { message: 'needs --out with a .png, .csv or .npy file' },
    ]);
  const checkEach = (check: (format: SolutionTarget['format']) => void): void =>
    targets.forEach(({ format }, index) => {
      try {
        // A piece may be too large on one rank alone.
        if (ranks) ranks.together(`checking ${out[index]}`, () => check(format));
        else check(format);
      } catch (error) {
        throw restate(error, out[index]);
      }
    });
  return {
    summaryStream: summaryStream(targets.map(({ destination }) => destination)),
    checkProblem: ({ mesh, problem: { degree } }) =>
      checkEach(({ checkSize }) =>
        checkSize?.(
          { straight: leastCellCount(mesh, degree) / count, curved: 0 },
          cellsOf(mesh).length,
          degree,
          count,
        ),
      ),
    checkMesh: (mesh, degree) =>
      checkEach(({ grid, checkSize }) => {
        grid?.(mesh, options);
        checkSize?.(mesh.countTiles(), mesh.dimension, degree, count);
      }),
    async write(solution: Solution): Promise<void> {
      for (const path of out) {
        await writeSolution(path, solution, options).catch((error: unknown) => {
          throw restate(error, path);
        });
      }
    },
  };
}
