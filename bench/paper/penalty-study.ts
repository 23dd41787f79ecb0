import { METHOD_NAMES, type Cell, type Experiment, type MeshFamily } from './experiment.js';

const PENALTIES = [0.01, 0.1, 1, 10, 100, 1000];
const SIZES = [4, 8, 16, 32, 64, 128, 256];
/** Section 4.2 does not say which it used. */
const METHODS = ['multigrid', 'mgpcg'] as const;

interface Study {
  penalty: 'interior' | 'dirichlet';
  title: string;
  meshes: MeshFamily;
  /** Where convergence is slow, so that these cells are costed as such. */
  isSlow(tau: number): boolean;
}

/** One of the two studies of section 4.2, which the paper plots but does not tabulate. */
export function penaltyStudy({ penalty, title, meshes, isSlow }: Study): Experiment {
  const id = `${penalty}-penalty`;
  const cell = (method: (typeof METHODS)[number], tau: number, n: number): Cell => ({
    key: `${id} ${method} tau=${tau} n=${n}`,
    group: METHOD_NAMES[method],
    parameter: tau,
    n,
    expectedRho: isSlow(tau) ? { multigrid: 0.95, mgpcg: 0.5 }[method] : 0.15,
    meshes,
    dimension: 2,
    problem: { degree: 2, penalty: { [penalty]: tau } },
    solver: { method },
  });
  return {
    id,
    title,
    parameter: { symbol: 'τh', label: 'penalty τh' },
    against: 'parameter',
    cells: METHODS.flatMap((method) => PENALTIES.flatMap((tau) => SIZES.map((n) => cell(method, tau, n)))),
  };
}
