import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { addConvergenceCommand } from './commands/convergence.js';
import { addExportCommand } from './commands/export.js';
import { addSolveMatrixCommand } from './commands/solve-matrix.js';
import { addSolveCommand } from './commands/solve.js';
import { reportFailure } from './failure.js';

// This runs as dist/cli.js, one level below the manifest.
const manifest = readFileSync(new URL('../package.json', import.meta.url), 'utf8');
const { version } = JSON.parse(manifest) as { version: string };

// A reader that stops early, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

const program = new Command('ldg-multigrid')
  .description('Solves -div(mu grad u) + sigma u = f by high-order LDG and multigrid.')
  .version(version)
  .showHelpAfterError('(add --help for usage)')
  .addHelpText('afterAll', '\nExit status: 0 solved, 1 not converged, 2 bad input.')
  .exitOverride();

addSolveCommand(program);
addConvergenceCommand(program);
addSolveMatrixCommand(program);
addExportCommand(program);

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error);
}
