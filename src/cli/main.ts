import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { needsRestart, restartWithFlag } from './address-limit.js';
import { addConvergenceCommand } from './commands/convergence.js';
import { addEffectiveCommand } from './commands/effective.js';
import { addExportCommand } from './commands/export.js';
import { addSolveMatrixCommand } from './commands/solve-matrix.js';
import { addSolveCommand } from './commands/solve.js';
import { isSilent, watchConsole } from './console.js';
import { reportFailure } from './failure.js';
import { joinEarly, printFailure } from './mpi.js';

// This runs as dist/cli.js, one level below the manifest.
const manifest = readFileSync(new URL('../package.json', import.meta.url), 'utf8');
const { version } = JSON.parse(manifest) as { version: string };

watchConsole();

const program = new Command('ldg-multigrid')
  .description('Solves -div(mu grad u) + sigma u = f by high-order LDG and multigrid.')
  .version(version)
  .showHelpAfterError('(add --help for usage)')
  .addHelpText('afterAll', '\nExit status: 0 solved, 1 not converged, 2 bad input or a failed write.')
  .configureOutput({
    writeOut: (text) => isSilent() || process.stdout.write(text),
    writeErr: (text) => isSilent() || process.stderr.write(text),
  })
  .exitOverride();

addSolveCommand(program);
addEffectiveCommand(program);
addConvergenceCommand(program);
addSolveMatrixCommand(program);
addExportCommand(program);

try {
  if (needsRestart()) process.exitCode = await restartWithFlag();
  else await joinEarly(process.argv).then(() => program.parseAsync());
} catch (error) {
  process.exitCode = reportFailure(error, printFailure);
}
