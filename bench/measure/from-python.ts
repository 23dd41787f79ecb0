import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { PYTHON, PYTHON_ENVIRONMENT } from '../peers/python.js';
import { RESIDUAL_LIMIT } from '../workloads/matrices.js';
import { checkBelow } from '../workloads/workload.js';

const SCRIPT = fileURLToPath(new URL('../workloads/cold_call.py', import.meta.url));

export type ColdCall = Record<'seconds' | 'iterations' | 'residual', number>;

/** One solve by the Python package in a new interpreter, on the folder of `writeSystem`. */
export function coldCall(folder: string): ColdCall {
  const env = { ...PYTHON_ENVIRONMENT, LDG_MULTIGRID_NODE: process.execPath, PYTHONDONTWRITEBYTECODE: '1' };
  const call = JSON.parse(execFileSync(PYTHON, [SCRIPT, folder], { env, encoding: 'utf8' })) as ColdCall;
  checkBelow('The residual', call.residual, RESIDUAL_LIMIT);
  return call;
}
