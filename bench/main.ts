// `npm run bench`; docs/benchmarks.md describes it.
import { mkdirSync, statSync } from 'node:fs';
import { Command, CommanderError, InvalidArgumentError } from 'commander';
import { toCount } from '../src/cli/flags.js';
import { checkDestination } from '../src/io/write-whole.js';
import { formatComparison } from './output/compare.js';
import { readRun } from './output/saved-run.js';
import { runCases, type Destinations } from './run.js';
import { fullName, select } from './select.js';
import type { Settings } from './settings.js';

type Flags = Settings & Destinations & { list?: boolean };

function toFile(path: string): string {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) throw new InvalidArgumentError('No such file.');
  return path;
}

async function measure(words: string[], { json, plots, list, ...settings }: Flags): Promise<void> {
  if (settings.matrix && settings.matrix.length !== 2) throw new Error('--matrix takes two files, A and b');
  if (settings.coordinates && !settings.matrix) throw new Error('--coordinates needs --matrix');
  const selection = select(words, settings);
  if (selection.length === 0)
    throw new Error(`no benchmark matches "${words.join(' ')}"; --list names them all`);
  if (list) return console.log(selection.map(fullName).join('\n'));
  if (plots) mkdirSync(plots, { recursive: true });
  if (json) await checkDestination(json);
  process.exitCode = await runCases(selection, settings, { json, plots });
}

const program = new Command('npm run bench --')
  .description('Measures kernels and whole solves, beside the peers that are installed.')
  .argument('[words...]', 'run the cases whose names contain every word; a,b means a or b')
  .option('--list', 'name the cases without running them')
  .option('--samples <n>', 'timed runs per case (default: 5, or 3 if slow)', toCount)
  .option('--json <file>', 'save the results, with hardware and versions')
  .option('--plots <directory>', 'write one SVG plot per suite')
  .option('--problem <file>', 'measure your problem file', toFile)
  .option('--matrix <files...>', 'measure your system: A, then b', (path: string, earlier: string[] = []) => [
    ...earlier,
    toFile(path),
  ])
  .option('--coordinates <file>', 'the node of each unknown of --matrix', toFile)
  .option('--image <file>', 'the segmented scan for suite images, with its pores labelled 0', toFile)
  .option('--no-peers', 'leave out deal.II and PETSc')
  .option('--time-limit <seconds>', 'when to stop a PETSc solver', toCount, 60)
  .option('--smoke', 'tiny sizes and one sample, to try the harness')
  .showHelpAfterError('(add --help for usage)')
  .exitOverride()
  .action(measure);

program
  .command('compare')
  .description('set two saved runs side by side')
  .argument('<old>', 'a file written by --json', toFile)
  .argument('<new>', 'another', toFile)
  .action((before: string, after: string) => console.log(formatComparison(readRun(before), readRun(after))));

try {
  await program.parseAsync();
} catch (error) {
  // Commander has printed its own message. It also ends --help this way.
  if (!(error instanceof CommanderError)) console.error(`error: ${(error as Error).message}`);
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : 2;
}
