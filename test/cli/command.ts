// Runs the built command, which `npm test` brings up to date first.
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import manifest from '../../package.json' with { type: 'json' };

export const COMMAND = [process.execPath, resolve(manifest.bin['ldg-multigrid'])];

export const run = (args: string[], input?: string | Buffer) =>
  spawnSync(COMMAND[0], [COMMAND[1], ...args], { input, encoding: 'utf8' });

/** Runs a Bash script, in which `ldg` is the command and $NODE is Node. */
export const shell = (script: string, cwd?: string) =>
  spawnSync('bash', ['-c', `ldg() { "$NODE" "$CLI" "$@"; }; ${script}`], {
    cwd,
    env: { ...process.env, NODE: COMMAND[0], CLI: COMMAND[1] },
    encoding: 'utf8',
  });

export const fileWith = (problem: object, solver: object = {}) =>
  JSON.stringify({ mesh: { cells: [16, 16] }, problem: { degree: 2, ...problem }, solver }, null, 2);
