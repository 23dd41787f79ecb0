import type { Command } from 'commander';
import {
  ConvergenceError,
  createMatrixSolver,
  InputError,
  type MatrixOptions,
  type MatrixResult,
  type Report,
} from '../../index.js';
import { writeColumns } from '../../io/arrays/write.js';
import { onFirstRank } from '../../io/every-rank.js';
import { FileError } from '../../io/file-error.js';
import { checkDestination } from '../../io/write-whole.js';
import { COMMON_OPTIONS, USUAL_TOLERANCE } from '../../options/tables.js';
import { printLine, summaryStream, warn } from '../console.js';
import { causeOf } from '../failure.js';
import { flagsOf, toNumber } from '../flags.js';
import { mpiOption, readOnEveryRank, useMpi } from '../mpi.js';
import { Progress } from '../progress.js';
import { formatJson, formatReport } from '../summary.js';
import { loadSystem, locate, pathsOf, type SystemOnDisk, type SystemFiles } from '../system-files.js';
import { threadsOption, useThreads } from '../threads.js';

const DETAILS = `
Matrices are Matrix Market, .npz, .npy or PETSc's binary files; vectors and
coordinates may also be text or CSV. Any file may be gzipped. b may have several
columns. One PETSc file may hold both A and b.
A may be left out if --mass, --gradient and --penalty are given.

  ldg-multigrid solve-matrix A.npz b.npy --coordinates X.npy --out x.npy`;

type Flags = Omit<SystemFiles, 'matrix' | 'b'> & {
  out: string;
  json?: boolean;
  threads?: number;
  mpi?: boolean;
};

const SOLVER_FLAGS = flagsOf(COMMON_OPTIONS);
const isSolverFlag = (key: string): boolean => SOLVER_FLAGS.some((flag) => flag.attributeName() === key);
const collect = (path: string, earlier: string[] = []): string[] => [...earlier, path];

export function addSolveMatrixCommand(program: Command): void {
  const command = program
    .command('solve-matrix')
    .description("solve A x = b for another DG code's matrices")
    .usage('[A] b --out x [options]')
    .argument('<files...>', 'the matrix A, then the right-hand side b')
    .requiredOption(
      '--out <file>',
      'where x goes: .mtx, .npy, .npz, .petsc, .csv or .txt, or - for standard output',
    )
    .option('--coordinates <file>', 'the node of each unknown, one column per axis')
    .option('--elements <file>', 'the element of each unknown, if they are not in order')
    .option('--block-size <k>', 'unknowns per element (default: detected)', toNumber)
    .option('--mass <file>', 'M, in A = sum of G^T M G + T')
    .option('--gradient <file>', 'G; give it once per axis', collect)
    .option('--penalty <file>', 'T')
    .option('--weighted-mass <file>', 'M weighted by the coefficient, if that is not 1')
    .option('--interpolation <file>', 'your own interpolation; once per level, finest first', collect)
    .option('--initial-guess <file>', 'where the iteration starts (default: zero)');
  for (const flag of SOLVER_FLAGS) command.addOption(flag);
  command
    .addOption(threadsOption())
    .addOption(mpiOption())
    .option('--json', 'print the report as JSON; a list of reports if b has several columns')
    .addHelpText('after', DETAILS)
    .action(run);
}

async function run(paths: string[], flags: Flags, command: Command): Promise<void> {
  const { out, json, threads, mass, weightedMass, gradient, penalty } = flags;
  const hasFlux = [mass, gradient, penalty].every((given) => given !== undefined);
  if (!hasFlux && (mass ?? gradient ?? penalty ?? weightedMass) !== undefined)
    command.error('error: --mass, --gradient and --penalty must be given together');
  if (paths.length > 2)
    command.error('error: expected the files A and b, or b with --mass, --gradient and --penalty');
  const given = Object.entries(flags);
  const options: MatrixOptions = Object.fromEntries(given.filter(([key]) => isSolverFlag(key)));
  const others = Object.fromEntries(given.filter(([key]) => !isSolverFlag(key)));
  const files: SystemFiles = { ...others, matrix: hasFlux ? paths.at(-2) : paths[0], b: paths.at(-1)! };
  const ranks = await useMpi(flags.mpi);
  const stream = summaryStream([await onFirstRank(ranks, `checking ${out}`, () => checkDestination(out))]);
  const loaded = await readOnEveryRank(ranks, pathsOf(files), () =>
    loadSystem(files, paths.length === 1 && !hasFlux),
  );
  await useThreads(threads);
  const results: MatrixResult[] = [];
  const reports = (): Report[] => results.map(({ report }) => report);
  const print = (all: Report[]): void => {
    for (const warning of new Set(all.flatMap(({ warnings }) => warnings))) warn(warning);
    printLine(formatReports(all, loaded.columns.length > 1, json), stream);
  };
  try {
    for (const result of solveEach(loaded, options)) results.push(result);
  } catch (error) {
    if (error instanceof ConvergenceError) print([...reports(), error.report]);
    if (!(error instanceof InputError)) throw error;
    // A lack of memory is the fault of no one file or flag.
    if (error.argument === 'problem') throw new FileError('the system', [{ message: causeOf(error) }]);
    throw locate(error, files);
  }
  const solutions = results.map(({ x }) => x);
  await onFirstRank(ranks, `writing ${out}`, () => writeColumns(out, solutions));
  print(reports());
}

function* solveEach(
  { system, columns, guesses }: SystemOnDisk,
  options: MatrixOptions,
): Generator<MatrixResult> {
  const progress = new Progress(process.stderr);
  const onIteration = (iteration: number, residual: number): void =>
    progress.showIteration(iteration, residual, options.tolerance ?? USUAL_TOLERANCE);
  try {
    progress.show('Setting up');
    const solver = createMatrixSolver(system, { ...options, onIteration });
    for (const [index, b] of columns.entries())
      yield solver.solve(b, { initialGuess: guesses[index] ?? guesses[0] });
  } finally {
    progress.clear();
  }
}

function formatReports(reports: Report[], several: boolean, json?: boolean): string {
  if (json) return formatJson(several ? reports : reports[0]);
  return reports
    .map((report, index) => formatReport(report, several ? [['Column', String(index + 1)]] : []))
    .join('\n\n');
}
