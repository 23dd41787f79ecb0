import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { imageOf, randomImage } from '../../bench/workloads/media.js';
import {
  assemble,
  createMatrixSolver,
  createMesh,
  createPoissonSolver,
  InputError,
  solveAdaptive,
  solvePoisson,
} from '../../src/index.js';
import { ball, box, named } from '../../src/shapes/index.js';
import { thrownBy } from '../support/thrown.js';

const ACROSS = { xMin: { dirichlet: 0 }, xMax: { dirichlet: 1 }, default: { neumann: 0 } };
const LAYERS = imageOf([4, 2], (i) => (i < 1 ? 30 : 10));
const distance = (a, b) => a.reduce((most, value, at) => Math.max(most, Math.abs(value - b[at])), 0);

describe('a mesh from an image', () => {
  it('has a phase per label, ascending, and voxels of size 1', () => {
    const mesh = createMesh({ image: LAYERS, lower: [10, 0] });
    expect([mesh.phaseCount, mesh.elementCount, mesh.upper]).toEqual([2, 8, [14, 2]]);
    expect([mesh.phaseAt(10.5, 1), mesh.phaseAt(12, 1)]).toEqual([1, 0]);
  });

  it('leaves out the voxels that no label or range takes', () => {
    const mesh = createMesh({ image: imageOf([5, 1, 2], (i) => i), phases: [4, [0.5, 2]] });
    expect([0, 1, 2, 3, 4].map((i) => mesh.phaseAt(i + 0.5, 0.5, 0.5))).toEqual([-1, 1, 1, -1, 0]);
    expect(solvePoisson(mesh, { degree: 1, source: 1 }).report.unknowns).toBe(6 * 8);
    expect(mesh.boundaries).toContain('domain');
  });

  it.each([
    [{ image: LAYERS, cells: [4, 2] }, 'mesh.cells', /one cell per voxel/],
    [{ image: LAYERS, interfaces: [] }, 'mesh.interfaces', /labels give the phases/],
    [{ cells: [2, 2], phases: [0] }, 'mesh.phases', /needs an `image`/],
    [{ image: { shape: [4, 3], values: [1, 2] } }, 'mesh.image.values', /12 numbers/],
    [{ image: { shape: [2], values: [1, 2] } }, 'mesh.image.shape', /two or three/],
    [{ image: { shape: [2, 1], values: [1, NaN] } }, 'mesh.image.values[1]', /finite/],
    [
      {
        image: LAYERS,
        phases: [
          [0, 10],
          [10, 20],
        ],
      },
      'mesh.phases[1]',
      /overlaps phase 0/,
    ],
    [{ image: LAYERS, phases: [[3, 1]] }, 'mesh.phases[0]', /\[least, greatest\]/],
    [{ image: LAYERS, phases: [0] }, 'mesh.phases', /values 10, 30/],
    [{ image: imageOf([16, 16], (i, j) => i + 16 * j) }, 'mesh.image', /grey-level scan/],
  ])('refuses %j', (options, argument, message) => {
    const error = thrownBy(() => createMesh(options), InputError);
    expect(error.argument).toBe(argument);
    expect(error.message).toMatch(message);
  });
});

describe('one material per cell', () => {
  it('solves the system that `assemble` gives, at any degree and under any conditions', () => {
    const condition = fc.constantFrom(
      { dirichlet: (x, y) => x - y },
      { neumann: 0 },
      { neumann: 0.5 },
      { robin: { alpha: 2, value: 1 } },
    );
    const axis = fc.record({
      count: fc.integer({ min: 1, max: 4 }),
      width: fc.constantFrom(1, 1.5, 6),
      periodic: fc.boolean(),
    });
    const cases = fc.record({
      axes: fc.array(axis, { minLength: 2, maxLength: 3 }),
      degree: fc.integer({ min: 1, max: 8 }),
      seed: fc.integer({ min: 1, max: 1000 }),
      walls: condition,
      sides: condition,
      isTensor: fc.boolean(),
    });
    fc.assert(
      fc.property(cases, ({ axes, degree, seed, walls, sides, isTensor }) => {
        const image = randomImage(
          axes.map(({ count }) => count),
          (uniform) => Math.floor(4 * uniform),
          seed,
        );
        image.values[0] = 0;
        const upper = axes.map(({ count, width }) => count * width);
        const mesh = createMesh({
          image,
          phases: [0, 1, 2],
          upper,
          periodic: axes.map(({ periodic }) => periodic),
        });
        const problem = {
          degree: axes.length === 3 ? 1 + (degree % 3) : degree,
          coefficient: [1, 40, isTensor ? { xx: 0.2, yy: 3, ...(axes.length === 3 && { zz: 1 }) } : 0.3],
          reaction: [0.1, 0.5, 2],
          source: (x, y) => Math.sin(x) + y,
          boundary: { domain: walls, default: sides },
        };
        const solver = createPoissonSolver(mesh, problem, { tolerance: 1e-12 });
        const { values } = solver.solve();
        const { matrix, rhs, blockSize } = assemble(mesh, problem);
        const { x } = createMatrixSolver(
          { matrix, blockSize },
          { tolerance: 1e-12, maxIterations: 5000 },
        ).solve(rhs);
        expect(distance(values, x)).toBeLessThan(1e-7 * (1 + Math.max(...x.map(Math.abs))));
        if (mesh.elementCount > 2 && image.values.some((label) => label > 0))
          expect(solver.describe()).toMatch(/one material per cell/);
      }),
      { seed: 15, numRuns: 60 },
    );
  });

  it.each([4, 6, 8])('reproduces a piecewise polynomial in 3D at p = %i', (degree) => {
    const mesh = createMesh({ image: imageOf([2, 2, 2], (i) => i) });
    const exact = [1, 50].map((mu) => (x, y, z) => ((x - 1) * (1 + y * z) + (x - 1) ** 4) / mu);
    const problem = {
      degree,
      coefficient: [1, 50],
      source: (x) => -12 * (x - 1) ** 2,
      boundary: { dirichlet: exact },
    };
    expect(solvePoisson(mesh, problem, { tolerance: 1e-12 }).l2Error(exact)).toBeLessThan(1e-9);
  });

  it('shows its algebraic levels, which smooth problems and the paper do not take', () => {
    const levels = (coefficient, options?) =>
      createPoissonSolver(createMesh({ cells: [8, 8] }), { degree: 2, coefficient }, options).describe();
    const rough = randomImage([8, 8], (uniform) => 10 ** uniform);
    expect(levels(rough)).toMatch(/algebraic/);
    expect(levels(rough, { preset: 'paper' })).not.toMatch(/algebraic/);
    expect(levels((x) => Math.exp(3 * x))).not.toMatch(/algebraic/);
  });

  it.each([
    { method: 'multigrid' },
    { method: 'cg' },
    { cycle: 'W' },
    { precision: 'double' },
    { smoother: 'jacobi' },
    { hierarchy: 'hp' },
    { coarsening: 'primal' },
  ])('gives the same with %j', (options) => {
    const mesh = createMesh({
      image: randomImage([9, 7], (uniform) => Math.floor(5 * uniform)),
      phases: [
        [0, 1],
        [2, 3],
      ],
    });
    const solve = (given?) =>
      solvePoisson(mesh, { degree: 2, coefficient: [1, 20], source: 1 }, given).values;
    expect(distance(solve(options), solve())).toBeLessThan(1e-7);
  });

  it('goes on with a V-cycle where a W-cycle is indefinite, and keeps that for the next solve', () => {
    const mesh = createMesh({ image: randomImage([48, 32], (uniform) => Number(uniform > 1 / 3)) });
    const problem = { degree: 3, coefficient: [1, 1e5], source: 1 };
    const solver = createPoissonSolver(mesh, problem, { cycle: 'W' });
    const [first, second, usual] = [solver.solve(), solver.solve(), solvePoisson(mesh, problem)];
    expect(first.report.warnings).toContain('The W-cycle broke down and was replaced by a V-cycle.');
    expect(distance(first.values, usual.values)).toBeLessThan(1e-7);
    expect(second.report).toMatchObject({ iterations: usual.report.iterations, warnings: [] });
  });

  it.each([0, 1e-20, 1e-7])('solves closed pores that only σ = %d holds', (reaction) => {
    const mesh = createMesh({ image: imageOf([7, 3], (i) => Number(i === 3 || i === 5)), phases: [0] });
    const u = solvePoisson(mesh, {
      degree: 2,
      reaction,
      source: 2 * reaction,
      boundary: { xMin: { dirichlet: 2 }, default: { neumann: 0 } },
    });
    expect(u.at(2, 1)).toBeCloseTo(2, 7);
    for (const x of [4.5, 6.5]) expect(u.at(x, 1)).toBeCloseTo(reaction && 2, 7);
  });
});

describe('an image with the other features', () => {
  it('is a field, spread over the box', () => {
    const source = { shape: [2, 1], values: [3, 5] };
    const u = solvePoisson(createMesh({ cells: [4, 4], lower: [-1, 0] }), { degree: 2, source });
    expect(u.flux()).toBeCloseTo(-8, 9);
    expect(u.report.warnings).toEqual([]);
  });

  it('warns where the cells do not follow the voxels of μ, and names a bad value', () => {
    const solve = (coefficient) =>
      solvePoisson(createMesh({ cells: [6, 4] }), { degree: 2, source: 1, coefficient });
    expect(solve(LAYERS).report.warnings.join()).toMatch(/4 × 2 cells/);
    expect(() => solve({ shape: [2, 1], values: [1, 0] })).toThrow(/coefficient: holds 0 at \(0\.5/);
    expect(() => solve({ shape: [1, 1, 1], values: [1] })).toThrow(/in 3D, but the mesh is in 2D/);
  });

  it('takes jumps and resistances, also in a later solve', () => {
    const mesh = createMesh({ image: LAYERS });
    const problem = { degree: 1, coefficient: [3, 1], boundary: ACROSS };
    expect(solvePoisson(mesh, { ...problem, jump: { resistance: 2 } }).flux('xMax')).toBeCloseTo(2 / 4, 8);
    expect(
      createPoissonSolver(mesh, problem)
        .solve({ jump: { value: 0.5 } })
        .flux('xMax'),
    ).toBeCloseTo((2 * 1.5) / 2, 8);
  });

  it('is cut by a domain, whose name stays off the walls of the pores', () => {
    const image = imageOf([8, 8], (i, j) => Number(i === 3 && j === 4));
    const mesh = createMesh({ image, phases: [0], domain: named('rim', ball([4, 4], 3.3)) });
    const u = solvePoisson(mesh, { degree: 2, boundary: { rim: { dirichlet: 0 }, default: { neumann: 1 } } });
    expect(u.integrate(() => 1)).toBeCloseTo(Math.PI * 3.3 ** 2 - 1, 9);
    expect(u.flux('rim')).toBeCloseTo(-4, 7);
  });

  it('has patches on the walls of its pores', () => {
    const image = imageOf([4, 4, 3], (i) => Number(i === 3));
    const mesh = createMesh({ image, phases: [0], patches: { lamp: box([2.5, 0.5, 0], [3.5, 2, 3]) } });
    const u = solvePoisson(mesh, {
      degree: 1,
      boundary: { lamp: { neumann: 1 }, xMin: { dirichlet: 0 }, default: { neumann: 0 } },
    });
    expect(u.flux('xMin')).toBeCloseTo(-(1.5 * 3 + 2 * 0.5 * 1.5), 7);
  });

  it.each([{}, { size: (x) => 0.2 + 0.4 * x }])(
    'keeps the order where μ varies within its phases: %j',
    (options) => {
      const exact = [1, 20].map((scale) => (x, y) => (Math.sin(x - 1) * Math.cos(y)) / scale);
      const errors = [1, 2].map((split) => {
        const image = imageOf([4 * split, 4 * split], (i, j) =>
          i >= 3 * split && j >= 2 * split ? 2 : Number(i >= 2 * split),
        );
        const size = options.size && ((x) => options.size(x) / split);
        const problem = {
          degree: 2,
          coefficient: [1, 20].map((scale) => (x, y) => scale * (1 + y)),
          source: (x, y) => Math.sin(x - 1) * (2 * (1 + y) * Math.cos(y) + Math.sin(y)),
          boundary: { dirichlet: exact },
        };
        return solvePoisson(createMesh({ image, phases: [0, 1], upper: [2, 2], size }), problem).l2Error(
          exact,
        );
      });
      expect(errors[0] / errors[1]).toBeGreaterThan(6.5);
    },
  );

  it('is refined adaptively', () => {
    const image = { shape: [2, 2], values: [0, 1, 1, 0] };
    const u = solveAdaptive({ image }, { degree: 3, coefficient: [1, 4], boundary: ACROSS }, { error: 3e-3 });
    expect(u.flux('xMax')).toBeCloseTo(Math.sqrt(4), 4);
  });
});
