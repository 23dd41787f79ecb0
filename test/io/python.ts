import { execFileSync, spawnSync } from 'node:child_process';

/** Debian's packages install for this interpreter, which need not be the first on the path. */
const PYTHON = process.env.PYTHON ?? '/usr/bin/python3';

export const hasModule = (name: string) =>
  spawnSync(PYTHON, ['-c', `import importlib.util as u; assert u.find_spec('${name}')`]).status === 0;

export const python = (...args: string[]) => execFileSync(PYTHON, ['-B', ...args], { encoding: 'utf8' });
