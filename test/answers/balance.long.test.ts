import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createMesh, solvePoisson } from '../../src/index.js';
import { ball, box, complement, named } from '../../src/shapes/index.js';

const real = (min, max) =>
  fc.noBias(fc.integer({ min: 0, max: 1000 })).map((step) => min + ((max - min) * step) / 1000);
const point = (dimension) => fc.array(real(0.2, 0.8), { minLength: dimension, maxLength: dimension });
const orVarying = (value, varies) =>
  varies ? (x, y, z) => value * (2 + Math.sin(3 * x + 2 * y - z)) : value;

const condition = fc
  .tuple(
    fc.constantFrom('dirichlet', 'neumann', 'robin'),
    real(-2, 2),
    fc.constantFrom(0.1, 3, 1e3, 1e6, 1e15),
    fc.boolean(),
  )
  .map(([kind, value, alpha, varies]) =>
    kind === 'robin'
      ? { robin: { alpha: orVarying(alpha, varies), value: orVarying(alpha * value, !varies) } }
      : { [kind]: orVarying(value, varies) },
  );

const problems = (dimension) =>
  fc.record({
    cells: fc.array(fc.integer({ min: 1, max: dimension === 2 ? 9 : 3 }), {
      minLength: dimension,
      maxLength: dimension,
    }),
    degree: fc.integer({ min: 1, max: dimension === 2 ? 5 : 3 }),
    scheme: fc.constantFrom('ldg', 'ldg-central', 'sip'),
    refinedAt: fc.option(point(dimension), { freq: 2 }),
    hole: fc.option(point(dimension), { freq: 2 }),
    inclusion: fc.option(point(dimension), { freq: 2 }),
    patch: fc.option(point(dimension), { freq: 2 }),
    periodic: fc.boolean(),
    ratio: fc.constantFrom(1e-3, 0.5, 20, 1e3),
    varies: fc.boolean(),
    reaction: fc.constantFrom(0, 0, 5),
    resistance: fc.constantFrom(0, 1e-3, 2),
    jump: fc.tuple(real(-1, 1), real(-1, 1)),
    conditions: fc.array(condition, { minLength: 8, maxLength: 8 }),
  });

/** The sum of all that enters, relative to the sum of its sizes. */
function imbalance({ cells, degree, scheme, refinedAt, hole, inclusion, patch, periodic, ...given }) {
  const radius = 0.17;
  const distance = (x, y, z) => Math.hypot(...refinedAt.map((centre, axis) => [x, y, z][axis] - centre));
  const mesh = createMesh({
    cells,
    periodic: cells.map((_, axis) => periodic && axis === 1),
    size: refinedAt ? (x, y, z) => Math.max(cells.length === 2 ? 0.03 : 0.2, distance(x, y, z)) : undefined,
    domain: hole ? complement(named('hole', ball(hole, radius))) : undefined,
    interfaces: inclusion ? [ball(inclusion, 0.3)] : [],
    patches: patch
      ? {
          strip: box(
            patch.map(() => -1),
            patch,
          ),
        }
      : {},
  });
  const keys = mesh.boundaries.filter((name) => name !== 'domain' && name !== 'xMax');
  const boundary = Object.fromEntries(keys.map((key, index) => [key, given.conditions[index]]));
  const source = (x, y, z) => 1 + x * y - z;
  const u = solvePoisson(mesh, {
    degree,
    scheme,
    source,
    coefficient: inclusion ? [orVarying(given.ratio, given.varies), 1] : orVarying(given.ratio, given.varies),
    reaction: given.reaction,
    pointSources: [{ at: cells.map(() => 0.99), strength: 0.7 }],
    jump: inclusion ? { value: given.jump[0], resistance: given.resistance } : undefined,
    // It holds u, whatever the others are.
    boundary: { ...boundary, default: { robin: { alpha: 2, value: given.jump[1] } } },
  });
  const terms = [
    ...[...keys, 'default'].map((key) => u.flux(key)),
    u.integrate((value, _, x, y, z) => source(x, y, z) - given.reaction * value),
    0.7,
  ];
  const sum = (values) => values.reduce((a, b) => a + b);
  return Math.abs(sum(terms)) / sum(terms.map(Math.abs));
}

// A longer run: RANDOM_PROBLEMS=3000 npx vitest run answers/balance
const runs = (usual) => Number(process.env.RANDOM_PROBLEMS ?? usual);

test.each([
  [2, runs(60)],
  [3, runs(60) / 15],
])(
  'fluxes and sources balance in %iD, on any mesh, scheme and mix of conditions',
  (dimension, numRuns) => {
    const property = fc.property(
      problems(dimension),
      (problem) => void expect(imbalance(problem)).toBeLessThan(1e-8),
    );
    fc.assert(property, { seed: 14, numRuns, endOnFailure: true });
  },
  process.env.RANDOM_PROBLEMS ? 0 : undefined,
);
