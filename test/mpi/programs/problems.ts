// Problems of every kind, for the ranks to solve.
import { createMesh, createPoissonSolver, effectiveCoefficient } from 'ldg-multigrid';
import { box, difference, named, ball as sphere, union } from 'ldg-multigrid/shapes';
import { seeded } from '../../support/random-blocks.js';

const { sin, cos, exp, hypot, PI } = Math;
const source = (x, y, z) => sin(3 * x + 1) * cos(2 * y) + z;
const wave = (x, y, z) => sin(2 * PI * x) * cos(2 * PI * y) + sin(4 * PI * z);
const gentle = (x, y, z) => 2 + sin(2 * PI * x) * cos(2 * PI * (y + z));
const steep = (x, y) => exp(4 * sin(12 * x) * cos(4 * PI * y));
const disc = (x, y) => hypot(x - 0.5, y - 0.48) - 0.37;
const ball = (x, y, z) => hypot(x - 0.5, y - 0.48, z - 0.51) - 0.37;
const size = (x, y) => 0.006 + 0.06 * hypot(x - 0.3, y - 0.4);
const random = seeded(7);
const image = (shape, valueOf) => ({
  shape,
  values: Float64Array.from({ length: shape.reduce((a, b) => a * b) }, () => valueOf(Math.abs(random()))),
});
const islands = image([70, 60], (share) => Number(share < 0.3));
const pores = image([20, 22, 24], (share) => Number(share < 0.45));
const wide = image([140, 120], (share) => Number(share < 0.3));
const rough = image([48, 48], (share) => 10 ** (4 * share));
const sieve = difference(
  box([0.03, 0.03], [0.97, 0.97]),
  ...[0.2, 0.4, 0.6, 0.8].map((x) => named(x < 0.5 ? 'hot' : 'cold', sphere([x, 1.07 - x], 0.07))),
);
const drops = union(
  ...[0.15, 0.38, 0.62, 0.85].flatMap((x) => [0.26, 0.5, 0.74].map((y) => sphere([x, y], 0.09))),
);

const FREE = { neumann: 0 };
const ENDS = { xMin: { dirichlet: 1 }, xMax: { dirichlet: 0 }, default: FREE };
const SLOPE = { dirichlet: (x, y) => x * y };
const PROJECT = { incompatible: 'project' };
const [TORUS, RING] = [true, false].map((second) => [true, second]);

const PROBLEMS = {
  'uniform, 2D': [{ cells: [64, 50] }, { degree: 3, source, boundary: SLOPE }],
  'uniform, 3D': [
    { cells: [16, 17, 18] },
    { degree: 1, source, boundary: { xMin: SLOPE, yMax: { robin: { alpha: 2, value: 1 } }, default: FREE } },
  ],
  'periodic, 3D': [
    { cells: [6, 6, 10], periodic: [true, true, true] },
    { degree: 4, source: wave },
  ],
  singular: [{ cells: [23, 19] }, { degree: 6, source, boundary: FREE }, PROJECT],
  'nearly singular': [{ cells: [40, 40] }, { degree: 2, source, reaction: 1e-7, boundary: FREE }],
  SIP: [{ cells: [64, 64] }, { degree: 1, source, scheme: 'sip' }],
  'central fluxes': [
    { cells: [64, 64], periodic: RING },
    { degree: 1, source, scheme: 'ldg-central' },
  ],
  stretched: [{ cells: [200, 10] }, { degree: 2, source }],
  'only lower degrees': [{ cells: [20, 20] }, { degree: 4, source }, { hierarchy: 'p' }],
  Jacobi: [{ cells: [40, 40] }, { degree: 2, source }, { smoother: 'jacobi' }],
  'cycles alone': [
    { cells: [48, 48] },
    { degree: 1, source, boundary: { dirichlet: 300 } },
    { preset: 'paper', method: 'multigrid' },
  ],
  'one cell': [{ cells: [1, 1] }, { degree: 3, source }],
  'two periodic cells': [
    { cells: [2, 1, 1], periodic: [true, true, true] },
    { degree: 3, source: wave },
    PROJECT,
  ],
  'varying μ, 2D': [{ cells: [64, 64] }, { degree: 2, source, coefficient: gentle, boundary: SLOPE }],
  'varying μ, 3D': [{ cells: [10, 10, 10] }, { degree: 2, source, coefficient: gentle, boundary: ENDS }],
  'varying μ, periodic': [
    { cells: [60, 64], periodic: TORUS },
    { degree: 1, source: wave, coefficient: gentle },
  ],
  'steep μ': [{ cells: [40, 40] }, { degree: 3, source, coefficient: steep, reaction: (x) => x }],
  'varying μ, stretched': [{ cells: [160, 20] }, { degree: 2, source, coefficient: gentle }],
  'steep μ, stretched': [
    { cells: [160, 20], periodic: [false, true] },
    { degree: 2, source, coefficient: steep },
  ],
  'varying μ, two cells': [{ cells: [2, 1] }, { degree: 3, source, coefficient: gentle }],
  tensor: [{ cells: [30, 30] }, { degree: 2, source, coefficient: { xx: 3, yy: gentle, xy: 0.5 } }],
  'refined, 2D': [
    { cells: [1, 1], size },
    { degree: 2, source, boundary: SLOPE },
  ],
  'refined, 3D': [
    { cells: [2, 2, 2], size: (x, y, z) => 0.04 + 0.25 * hypot(x - 0.3, y - 0.4, z - 0.2) },
    { degree: 1, source },
  ],
  'refined, periodic': [{ cells: [3, 3], size, periodic: TORUS }, { degree: 1, source: wave }, PROJECT],
  'refined, varying μ': [
    { cells: [4, 4], size },
    { degree: 2, source, coefficient: gentle },
  ],
  'refined, stretched': [
    { cells: [16, 2], size: (x, y) => 0.03 + 0.3 * hypot(x - 0.3, y - 0.4) },
    { degree: 2, source },
  ],
  'primal coarsening': [{ cells: [4, 4], size }, { degree: 1, source }, { coarsening: 'primal' }],
  'point sources': [
    { cells: [1, 1], size: (x, y) => 1e-6 + 0.3 * hypot(x - 0.3, y - 0.4) },
    {
      degree: 2,
      pointSources: [
        [0.3, 0.4],
        [0.5, 0.5],
        [0, 0.5],
      ].map((at) => ({ at, strength: 2 })),
    },
  ],
  disc: [
    { cells: [72, 72], domain: disc },
    { degree: 2, source, boundary: SLOPE },
  ],
  ball: [
    { cells: [10, 10, 10], domain: ball },
    { degree: 2, source },
  ],
  'refined disc, varying μ': [
    { cells: [4, 4], size, domain: disc },
    { degree: 2, source, coefficient: gentle },
  ],
  'disc, SIP': [
    { cells: [30, 30], domain: disc },
    { degree: 2, source, scheme: 'sip' },
  ],
  'disc of four cells': [
    { cells: [2, 2], domain: disc },
    { degree: 2, source },
  ],
  'speck in a large box': [
    { cells: [40, 40], domain: (x, y) => hypot(x - 0.51, y - 0.49) - 0.03 },
    { degree: 2, source },
  ],
  'periodic channel': [
    { cells: [40, 40], periodic: TORUS, domain: (x, y) => sin(2 * PI * (x - y)) - 0.3 },
    { degree: 2, source, boundary: FREE },
    PROJECT,
  ],
  'floating drops': [{ cells: [50, 50], domain: drops }, { degree: 1, source, boundary: FREE }, PROJECT],
  'named holes': [
    { cells: [40, 40], domain: sieve },
    { degree: 2, boundary: { hot: { dirichlet: 1 }, cold: { robin: { alpha: 5 } }, default: FREE } },
  ],
  patch: [
    { cells: [30, 30], domain: disc, patches: { hot: (x) => x - 0.3 } },
    { degree: 2, boundary: { hot: { dirichlet: 1 }, default: { robin: { alpha: 3 } } } },
  ],
  'two phases with jumps': [
    { cells: [48, 48], interfaces: [disc] },
    { degree: 2, source, coefficient: [1e6, 1], jump: { value: (x) => x, flux: 1 } },
  ],
  'conducting drops': [
    { cells: [40, 40], interfaces: [drops] },
    { degree: 1, coefficient: [1e8, 1], boundary: ENDS },
  ],
  'two phases with a resistance, 3D': [
    { cells: [8, 8, 8], interfaces: [ball] },
    { degree: 1, source, coefficient: [1, 100], jump: { resistance: 0.1 } },
  ],
  'image with islands': [
    { image: wide, upper: [1, 1] },
    { degree: 1, coefficient: [1, 1e5], boundary: ENDS },
  ],
  'image of pores': [
    { image: pores, phases: [0], upper: [1, 1, 1] },
    { degree: 1, boundary: ENDS },
  ],
  'image of weakly held pores': [
    { image: pores, phases: [0], upper: [1, 1, 1] },
    { degree: 1, reaction: 1e-6, source: 1, boundary: ENDS },
  ],
  'image with a resistance': [
    { image: islands, upper: [1, 1] },
    { degree: 1, coefficient: [1, 10], boundary: ENDS, jump: { resistance: 0.01 } },
  ],
  'image in a disc': [
    { image: islands, upper: [1, 1], domain: disc },
    { degree: 1, coefficient: [1, 10], source: 1 },
  ],
  'flat image': [
    { image: islands, upper: [1, 0.1] },
    { degree: 2, coefficient: [1, 50], boundary: ENDS },
  ],
  'rough field': [{ cells: [48, 48] }, { degree: 2, coefficient: rough, boundary: ENDS }],
  mask: [
    { cells: [32, 32], domain: (x, y) => (Math.floor(4 * x) === 1 && y > 0.25 ? 1 : -1) },
    { degree: 2, source },
  ],
};

const MEDIA = {
  'effective, 3D': [{ image: pores, phases: [0] }, { degree: 1 }, 'z'],
  'effective, periodic': [{ image: islands, periodic: TORUS }, { degree: 1, coefficient: [1, 100] }, 'y'],
  'effective, periodic pores': [
    { image: pores, phases: [0], periodic: [true, true, true] },
    { degree: 1 },
    'x',
  ],
  'effective, no path': [{ image: islands, phases: [1] }, { degree: 1 }, 'x'],
};

/** Each is relative to the largest of its kind. The first point is on the corner of several ranks' parts. */
export function numbersOf(u, leastFlux = 0.01) {
  const { mesh } = u;
  const points = Array.from({ length: 12 }, (_, index) =>
    [0.618, 0.414, 0.732].map((step, axis) => ((0.5 + index * step) % 1) * (mesh.upper[axis] ?? 0)),
  ).filter((point) => mesh.phaseAt(...point) >= 0);
  const scaled = (values, least = 0) =>
    values.map((value) => value / Math.max(least, ...values.map(Math.abs)));
  const volume = u.integrate(() => 1);
  const values = scaled([
    ...points.map((point) => u.at(...point)),
    u.integral() / volume,
    u.l2Error(0) / Math.sqrt(volume),
  ]);
  return [
    ...values,
    ...scaled(
      mesh.boundaries.map((name) => u.flux(name)),
      leastFlux,
    ),
    Math.log(volume),
  ];
}

export const POISSON = Object.fromEntries([
  ...Object.entries(PROBLEMS).map(([name, [mesh, problem, options]]) => [
    name,
    () => {
      const solver = createPoissonSolver(createMesh(mesh), problem, options);
      const u = solver.solve();
      return { report: u.report, numbers: numbersOf(u), levels: solver.describe() };
    },
  ]),
  ...Object.entries(MEDIA).map(([name, [mesh, medium, axis]]) => [
    name,
    () => {
      const { value, volumeFraction, solution } = effectiveCoefficient(createMesh(mesh), medium, axis);
      return { report: solution.report, numbers: [value, volumeFraction] };
    },
  ]),
]);
