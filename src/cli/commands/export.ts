import { mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Option, type Command } from 'commander';
import { assemble, createMesh } from '../../index.js';
import { writeColumns, writeMatrix } from '../../io/arrays/write.js';
import { asFileError, FileError } from '../../io/file-error.js';
import { cellsOf } from '../../io/problem-file.js';
import { readProblemFile } from '../../io/read-problem-file.js';
import { checkDestination } from '../../io/write-whole.js';
import { statIfPresent } from '../../io/writing/destination.js';
import { printLine } from '../console.js';
import { runProblem, warnOfAdapt } from '../run-problem.js';

export function addExportCommand(program: Command): void {
  program
    .command('export')
    .description('write the matrices of the problem in a file')
    .argument('<file>', 'problem file, or - for standard input')
    .requiredOption('--dir <directory>', 'where the files go; made if it is missing')
    .addOption(
      new Option('--format <name>', 'Matrix Market, gzipped or not, or NumPy')
        .choices(['mtx', 'mtx.gz', 'npz'])
        .default('mtx'),
    )
    .action(run);
}

const shellWord = (word: string): string =>
  /^[\w./:@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

/** Refuses a directory that cannot be made, or files in it that cannot be written. It makes nothing. */
async function checkDirectory(dir: string, files: readonly string[]): Promise<void> {
  const found = await statIfPresent(dir).catch((error: unknown) => {
    throw asFileError(dir, error);
  });
  if (found && !found.isDirectory())
    throw new FileError(dir, [{ message: 'this is a file, not a directory' }]);
  if (found) for (const file of files) await checkDestination(file);
  // Where a file of this name could be made, so can the directory.
  else await checkDirectory(dirname(dir), [dir]);
}

async function run(path: string, { dir, format }: { dir: string; format: string }): Promise<void> {
  const file = await readProblemFile(path);
  const sparse = (name: string): string => join(dir, `${name}.${format}`);
  const dense = (name: string): string => join(dir, `${name}.${format === 'npz' ? 'npy' : format}`);
  const gradients = cellsOf(file.mesh).map((_, axis) => `gradient-${'xyz'[axis]}`);
  await checkDirectory(join(dir, '.'), [
    ...['matrix', 'mass', 'weighted-mass', 'penalty', ...gradients].map(sparse),
    ...['rhs', 'coordinates'].map(dense),
  ]);
  warnOfAdapt(file);
  const system = runProblem(file, 'residual', () =>
    assemble(createMesh(file.mesh, file.problem), file.problem),
  );
  await mkdir(dir, { recursive: true }).catch((error: unknown) => {
    throw asFileError(dir, error);
  });

  await writeMatrix(sparse('matrix'), system.matrix);
  await writeColumns(dense('rhs'), [system.rhs]);
  await writeColumns(dense('coordinates'), system.coordinates);
  const words = [sparse('matrix'), dense('rhs'), '--coordinates', dense('coordinates')];
  words.push('--block-size', String(system.blockSize));
  const parts = [
    ['--mass', 'mass', system.mass] as const,
    ['--weighted-mass', 'weighted-mass', system.weightedMass] as const,
    ...system.gradient.map((matrix, axis) => ['--gradient', gradients[axis], matrix] as const),
    ['--penalty', 'penalty', system.penalty] as const,
  ];
  for (const [flag, name, matrix] of parts) {
    await writeMatrix(sparse(name), matrix);
    words.push(flag, sparse(name));
  }
  console.error(`Wrote ${system.rhs.length.toLocaleString('en-US')} unknowns to ${dir}. To solve them:`);
  printLine(['ldg-multigrid', 'solve-matrix', ...words, '--out', dense('x')].map(shellWord).join(' '));
}
