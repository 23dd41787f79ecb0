import { describe, expect, it } from 'vitest';
import { createMesh, createPoissonSolver, InputError, solvePoisson } from '../../src/index.js';
import { ball, box, difference, named } from '../../src/shapes/index.js';
import { ACROSS } from '../support/boundaries.js';
import { thrownBy } from '../support/thrown.js';

const filled = (dimension, value) => new Array(dimension).fill(value);

/** A solution that is the given polynomial, whose Laplacian is −source. */
const exactly = (mesh, u, source = 0, degree = 2) =>
  solvePoisson(createMesh(mesh), { degree, source, boundary: { dirichlet: u } }, { tolerance: 1e-13 });

describe.each([2, 3])('in %iD', (dimension) => {
  const cells = filled(dimension, 5);
  const centre = filled(dimension, 0.5);
  const sphere = (radius) => 2 * (dimension - 1) * Math.PI * radius ** (dimension - 1);

  it.each(['ldg', 'ldg-central', 'sip'])('flux is μ∇u·n with a varying μ, for %s', (scheme) => {
    const u = solvePoisson(createMesh({ cells }), {
      degree: 4,
      scheme,
      coefficient: (x) => 1 + x,
      boundary: ACROSS,
    });
    expect(u.flux('xMax')).toBeCloseTo(1 / Math.LN2, 8);
    expect(u.flux('xMin')).toBeCloseTo(-1 / Math.LN2, 8);
    expect(u.flux('yMin')).toBe(0);
  });

  it('integrates over the domain, a phase and a boundary', () => {
    const u = exactly(
      { cells, domain: ball(centre, 0.45), interfaces: [ball(centre, 0.2)] },
      (x, y) => 2 * x - y,
    );
    expect(u.integrate(() => 1, { phase: 0 })).toBeCloseTo((sphere(0.2) * 0.2) / dimension, 8);
    expect(u.integral({ phase: 0 }) + u.integral({ phase: 1 })).toBeCloseTo(u.integral(), 12);
    expect(u.integrate((_, [ux, uy]) => ux * uy)).toBeCloseTo((-2 * sphere(0.45) * 0.45) / dimension, 8);
    expect(u.integrate((value) => value, { boundary: 'domain' })).toBeCloseTo(sphere(0.45) / 2, 8);
    expect(u.integrate(() => 1, { boundary: 'domain', phase: 0 })).toBe(0);
    const outflow = u.integrate((value, gradient, x, y, z, nx) => x * nx, { boundary: 'default' });
    expect(outflow).toBeCloseTo((sphere(0.45) * 0.45) / dimension, 8);
  });

  it('finds extrema between the nodes, in corners and on sides', () => {
    const top = [0.31, 0.57, 0.43].slice(0, dimension);
    const hill = (...at) => 1 - top.reduce((sum, c, axis) => sum + (at[axis] - c) ** 2, 0);
    const u = exactly({ cells, size: (x) => 0.1 + x }, hill, 2 * dimension);
    const near = (point) => point.map((x) => expect.closeTo(x, 5));
    const far = [1, 0, 1].slice(0, dimension);
    expect(u.extrema()).toEqual({
      max: { value: expect.closeTo(1, 10), at: near(top) },
      min: { value: expect.closeTo(hill(...far), 10), at: near(far) },
    });
    expect(u.extrema({ boundary: 'yMax' }).max).toEqual({
      value: expect.closeTo(1 - 0.43 ** 2, 10),
      at: near(top.with(1, 1)),
    });
  });

  it('finds them on curved boundaries, phases and patches', () => {
    const slope = Math.hypot(2, 1, 3 * (dimension - 2));
    const linear = (x, y, z) => 2 * x - y + 3 * z;
    const middle = linear(0.5, 0.5, 0.5 * (dimension - 2));
    const strip = box(filled(dimension, -1), [0.37, 2, 2].slice(0, dimension));
    const domain = difference(
      box(filled(dimension, 0.1), filled(dimension, 0.83)),
      named('hole', ball(centre, 0.13)),
    );
    const u = exactly({ cells, domain, interfaces: [ball(centre, 0.27)], patches: { strip } }, linear, 0, 1);
    expect(u.extrema({ boundary: 'hole' }).min.value).toBeCloseTo(middle - 0.13 * slope, 6);
    expect(u.extrema({ phase: 0 }).max.value).toBeCloseTo(middle + 0.27 * slope, 6);
    expect(u.extrema().max.value).toBeCloseTo(linear(0.83, 0.1, 0.83 * (dimension - 2)), 8);
    expect(u.extrema({ boundary: 'strip' }).max.value).toBeCloseTo(
      linear(0.37, 0.1, 0.83 * (dimension - 2)),
      5,
    );
  });

  it.each([0.4, 0.47])('`at` takes the larger μ where phases meet, at x = %d', (edge) => {
    const mesh = createMesh({ cells, interfaces: [(x) => x - edge] });
    const boundary = { xMin: { dirichlet: 0 }, default: { neumann: 0 } };
    const at = (coefficient, x) =>
      solvePoisson(mesh, { degree: 1, coefficient, boundary, jump: { value: 1 } }).at(x, 0.3, 0.2);
    expect([at([5, 1], edge), at([1, 5], edge), at([5, 1], edge + 1e-9)]).toEqual(
      [0, 1, 1].map((value) => expect.closeTo(value, 8)),
    );
  });
});

it.each([
  ['an interface', { interfaces: [(x) => Math.abs(x - 0.5) - 0.25] }, [1e-7, 1]],
  ['a function', {}, (x) => (Math.abs(x - 0.5) < 0.25 ? 1e-4 : 1)],
])(
  'flux through a poor conductor, given as %s, is not lost in the good ones beside it',
  (_, options, coefficient) => {
    const u = solvePoisson(createMesh({ cells: [16, 16], ...options }), {
      degree: 2,
      coefficient,
      boundary: ACROSS,
    });
    const resistance = 0.5 + 0.5 / (coefficient[0] ?? coefficient(0.5));
    for (const flux of [u.flux('xMax'), -u.flux('xMin')]) expect(flux * resistance).toBeCloseTo(1, 4);
  },
);

it('finds the least value far from a boundary layer', () => {
  const u = solvePoisson(createMesh({ cells: [64, 64] }), {
    degree: 3,
    reaction: 1e6,
    boundary: { xMin: { dirichlet: 1 }, default: { neumann: 0 } },
  });
  expect(u.extrema().min.value).toBeLessThanOrEqual(Math.min(u.at(0.9, 0.5), u.at(0.02, 0.5)));
});

it('warns where rounding swamps a flux', () => {
  const mesh = createMesh({ cells: [16, 16], interfaces: [(x) => Math.abs(x - 0.5) - 0.25] });
  const u = solvePoisson(mesh, { degree: 2, coefficient: [1e-12, 1], boundary: ACROSS });
  expect(u.flux('xMin') / 2e-12).toBeCloseTo(-1, 6);
  expect(u.report.warnings).toEqual([]);
  u.flux('xMax');
  expect(u.report.warnings).toEqual([expect.stringMatching(/fluxes uncertain/)]);
});

it('flux is that of the solve, whatever the callbacks give later', () => {
  let [scale, level] = [1, 1];
  const boundary = () => ({ ...ACROSS, xMax: { robin: { alpha: () => scale, value: () => level } } });
  for (const options of [{}, { domain: (x, y) => Math.abs(y - 0.5) - 0.55 + 0.2 * x }]) {
    const problem = { degree: 3, coefficient: (x) => scale * (1 + x), boundary: boundary() };
    [scale, level] = [1, 1];
    const solver = createPoissonSolver(createMesh({ cells: [8, 8], ...options }), problem);
    const expected = solver.solve().flux('xMin');
    const u = solver.solve({ boundary: boundary() });
    [scale, level] = [7, 3];
    expect([u.flux('xMin'), u.flux('xMax')]).toEqual([expected, expect.closeTo(-expected, 10)]);
  }
});

it.each([
  [(u) => u.flux('xMn'), 'boundary', /nearest name that the mesh has is "xMin"/],
  [(u) => u.flux('zMin'), 'boundary', /two-dimensional/],
  [(u) => u.flux('domain'), 'boundary', /no domain/],
  [(u) => u.flux(3), 'boundary', /name of a boundary/],
  [(u) => u.integrate(1), 'integrand', /a function/],
  [(u) => u.integrate(() => undefined), 'integrand', /returned undefined at/],
  [(u) => u.integrate(() => 1, { phase: 2 }), 'options.phase', /from 0 to 1/],
  [(u) => u.extrema({ boundry: 'xMin' }), 'options.boundry', /"boundary"/],
  [(u) => u.extrema({ boundary: 'xMax', phase: 0 }), 'options', /empty/],
])('refuses bad input %#', (ask, argument, message) => {
  const u = exactly({ cells: [2, 2], interfaces: [(x) => x - 0.3] }, 1);
  expect(thrownBy(() => ask(u), InputError)).toMatchObject({
    argument,
    message: expect.stringMatching(message),
  });
});
