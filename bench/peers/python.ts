import { spawnSync } from 'node:child_process';

/** Debian's packages install for the system's interpreter, which need not be the first on the path. */
export const PYTHON: string = process.env.BENCH_PYTHON || '/usr/bin/python3';

/** One thread, and an MPI that starts no daemon. */
export const PYTHON_ENVIRONMENT: NodeJS.ProcessEnv = {
  ...process.env,
  OMP_NUM_THREADS: '1',
  OMP_THREAD_LIMIT: '1',
  OPENBLAS_NUM_THREADS: '1',
  OMPI_MCA_btl: 'self',
  OMPI_MCA_ess_singleton_isolated: '1',
  PYTHONDONTWRITEBYTECODE: '1',
};

export function canImport(...modules: string[]): boolean {
  return spawnSync(PYTHON, ['-c', `import ${modules.join(', ')}`], { env: PYTHON_ENVIRONMENT }).status === 0;
}
