// Cut meshes that are small, to be built in batches as large ones are.
const radius = (x, y, z) => Math.hypot(x - 0.48, y - 0.5, 0.9 * z - 0.05);
export const data = (x, y, z) => 1 + x * y - Math.sin(z);
const ball = (size) => (x, y, z) => radius(x, y, z) - size;

/** Batches need a first step to a lower degree, which 2D does not take by itself. */
export const OPTIONS = { hierarchy: 'hp' };

export const BATCHED_PROBLEMS = [
  ['a ball', { cells: [6, 6, 6], domain: ball(0.45) }, { degree: 2, boundary: { dirichlet: data } }],
  [
    'a refined disc with mixed conditions and σ',
    { cells: [8, 8], domain: ball(0.55), size: (x) => 0.03 + 0.1 * x },
    {
      degree: 3,
      reaction: 2,
      boundary: { xMin: { dirichlet: data }, default: { robin: { alpha: data, value: 1 } } },
    },
  ],
  [
    'a conducting inclusion',
    { cells: [5, 5, 5], lower: [0, 0, -0.5], upper: [1, 1, 0.5], interfaces: [ball(0.3)] },
    { degree: 2, coefficient: [1e8, 1], jump: { value: 0.1, flux: data }, boundary: { dirichlet: data } },
  ],
  [
    'an insulating inclusion around a conducting one, with periodic sides',
    { cells: [16, 16], periodic: [true, false], interfaces: [ball(0.15), ball(0.35)] },
    { degree: 4, coefficient: [1e4, 1e-3, 1], boundary: { dirichlet: data } },
  ],
  [
    'resistances, small and large',
    { cells: [16, 16], interfaces: [ball(0.15), ball(0.35)] },
    {
      degree: 3,
      coefficient: [1e4, 1, 1],
      jump: { resistance: (x) => (x < 0.5 ? 1e-4 : 1) },
      boundary: { dirichlet: data },
    },
  ],
  [
    'an inclusion in one corner, so that most ranks have no cut cell',
    { cells: [14, 14], interfaces: [(x, y) => Math.hypot(x - 0.12, y - 0.1) - 0.07] },
    { degree: 2, coefficient: [(x) => 5 + x, 1], boundary: { dirichlet: data } },
  ],
  [
    'central fluxes',
    { cells: [12, 12], domain: ball(0.4) },
    { degree: 2, scheme: 'ldg-central', boundary: { dirichlet: data } },
  ],
];
