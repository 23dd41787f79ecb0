// Runs the built command, which `npm test` brings up to date first.
import { spawnSync } from 'node:child_process';
import manifest from '../../package.json' with { type: 'json' };

export const run = (args: string[], input?: string | Buffer) =>
  spawnSync(process.execPath, [manifest.bin['ldg-multigrid'], ...args], { input, encoding: 'utf8' });

export const fileWith = (problem: object, solver: object = {}) =>
  JSON.stringify({ mesh: { cells: [16, 16] }, problem: { degree: 2, ...problem }, solver }, null, 2);
