import type { Command } from 'commander';
import { ConvergenceError, createMesh, measureConvergence, type Convergence } from '../../index.js';
import { readProblemFile } from '../../io/read-problem-file.js';
import { printLine } from '../console.js';
import { runProblem, warnOfAdapt } from '../run-problem.js';
import { formatConvergence } from '../summary.js';
import { threadsOption, useThreads } from '../threads.js';

const DETAILS = `
The file is the one that solve takes. Its data are replaced by zero, and the
iteration runs from a seeded random start until the error has fallen by the
tolerance. rho is the mean factor by which one iteration reduces the error.`;

export function addConvergenceCommand(program: Command): void {
  program
    .command('convergence')
    .description('measure the convergence factor rho of the solver in a file')
    .argument('<file>', 'problem file, or - for standard input')
    .addOption(threadsOption())
    .option('--json', 'print rho and iterations as JSON')
    .addHelpText('after', DETAILS)
    .action(run);
}

async function run(path: string, { json, threads }: { json?: boolean; threads?: number }): Promise<void> {
  const file = await readProblemFile(path);
  warnOfAdapt(file);
  await useThreads(threads);
  const print = (result: Convergence): void =>
    printLine(json ? JSON.stringify(result, null, 2) : formatConvergence(file, result));
  try {
    print(
      runProblem(file, 'error', (options) =>
        measureConvergence(createMesh(file.mesh, file.problem), file.problem, options),
      ),
    );
  } catch (error) {
    if (error instanceof ConvergenceError) print(error.solution as Convergence);
    throw error;
  }
}
