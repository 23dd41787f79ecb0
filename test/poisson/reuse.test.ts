import { describe, expect, it } from 'vitest';
import { createMesh, createPoissonSolver } from '../../src/index.js';
import { bubble } from '../support/model-problems.js';

const mesh = createMesh({ cells: [16, 16] });

describe('one solver', () => {
  it.each([
    ['a Solution', (u) => u],
    ['nodal values', (u) => u.values],
  ])('steps the heat equation with %s as the source', (_, asSource) => {
    const start = (x, y) => Math.sin(Math.PI * x) * Math.sin(Math.PI * y);
    // Backward Euler with Δt = 0.01: (1 − Δt ∇²) uₙ₊₁ = uₙ, which divides this mode by 1 + 2π²Δt.
    const solver = createPoissonSolver(mesh, { degree: 3, coefficient: 0.01, reaction: 1 });
    const steps = [solver.solve({ source: start })];
    while (steps.length < 10) steps.push(solver.solve({ source: asSource(steps.at(-1)) }));

    expect(steps[9].l2Error((x, y) => 0.16505784 * start(x, y))).toBeLessThan(1e-7);
    steps.forEach((u, i) => {
      const decay = (1 + 0.02 * Math.PI ** 2) ** -(i + 1);
      expect(u.l2Error((x, y) => decay * start(x, y))).toBeLessThan(1e-6);
    });
  });

  it('leaves earlier results unchanged', () => {
    const solver = createPoissonSolver(mesh, { degree: 3, source: bubble.source });
    const first = solver.solve();
    const { values, report } = first;
    const before = structuredClone({ values, report });
    solver.solve({ source: 100 });
    expect({ values, report }).toEqual(before);
    expect(first.at(0.5, 0.5)).toBeCloseTo(1 / 16, 12);
  });

  it('takes new boundary data for one solve only', () => {
    const solver = createPoissonSolver(mesh, { degree: 2, source: bubble.source });
    const harmonic = (x, y) => x * x - y * y;
    const u = solver.solve({ source: 0, boundary: { dirichlet: harmonic } });
    expect(u.l2Error(harmonic)).toBeLessThan(1e-10);
    expect(solver.solve().l2Error(bubble.exact)).toBeLessThan(1e-13);
  });

  it('describes its levels, one to a line', () => {
    const lines = (n) =>
      createPoissonSolver(createMesh({ cells: [n, n] }), { degree: 3 })
        .describe()
        .split('\n');
    expect(lines(64).length).toBeGreaterThan(lines(8).length);
  });
});
