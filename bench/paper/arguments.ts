import { fileURLToPath } from 'node:url';
import { Command, InvalidArgumentError, Option } from 'commander';
import type { Experiment } from './experiment.js';
import { EXPERIMENTS } from './experiments.js';

const QUICK_SECONDS = 120;
const DEFAULT_OUT = fileURLToPath(new URL('results', import.meta.url));

export interface Arguments {
  experiments: Experiment[];
  full: boolean;
  docs: boolean;
  budget: number;
  out: string;
}

function parseSeconds(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError('It must be a positive number.');
  return Number(text);
}

/** Exits with 2 on bad arguments. */
export function readArguments(): Arguments {
  const ids = EXPERIMENTS.map(({ id }) => id).join(', ');
  const command = new Command('npm run paper --')
    .description("Recomputes the paper's experiments and prints them beside the published values.")
    .argument('[tables...]', `any of ${ids} (default: all)`)
    .option('--full', 'compute every cell that is not saved yet')
    .option(
      '--budget <seconds>',
      `estimated time to spend (default: ${QUICK_SECONDS}, or no limit with --full)`,
      parseSeconds,
    )
    .option('--out <dir>', 'folder for results.json and the figures (default: bench/paper/results)')
    .addOption(
      new Option(
        '--docs',
        'compute nothing; rewrite docs/paper.md and its figures from the saved results',
      ).conflicts(['full', 'budget']),
    )
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
    .parse();
  const options = command.opts<Partial<Arguments>>();
  const { full = false, docs = false, budget = full ? Infinity : QUICK_SECONDS, out = DEFAULT_OUT } = options;
  if (docs && command.args.length > 0) command.error('error: --docs writes every table, and takes no names');
  const named = command.args.map(
    (name) =>
      EXPERIMENTS.find(({ id }) => id.toLowerCase() === name.toLowerCase()) ??
      command.error(`error: there is no table '${name}'; there are ${ids}`),
  );
  return { experiments: named.length > 0 ? [...new Set(named)] : EXPERIMENTS, full, docs, budget, out };
}
