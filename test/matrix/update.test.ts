import { describe, expect, it } from 'vitest';
import { createMatrixSolver } from '../../src/index.js';
import { mapValues } from '../support/csr.js';
import { manufactured, scattered } from '../support/foreign.js';
import { interiorPenalty } from '../support/interior-penalty.js';
import { mismatch, seeded } from '../support/random-blocks.js';

describe.each([false, true])('new values, with a null space: %s', (isFree) => {
  const systemOf = (mu) => scattered(interiorPenalty({ n: 10, degree: 2, mu, isFree }));
  const first = systemOf(1);
  const times = (factor) => mapValues(first.matrix, (value) => factor * value);
  const shifted = (by) => mapValues(first.matrix, (value, i, j) => (i === j ? value + by : value));
  const random = seeded(6);

  it.each([
    ['a multiple', times(-1e9), true],
    ['a slight change of μ', systemOf((_, [x]) => 1 + x / 4).matrix, true],
    ['a smooth change of μ', systemOf((_, [x]) => 1 + x / 2).matrix, true],
    ['a great change of μ', systemOf(() => (random() > 0 ? 1e6 : 1)).matrix, false],
    ['a reaction that the diagonal hardly shows', shifted(0.1), false],
  ])('%s is solved as by a new solver', (_, matrix, keepsCycle) => {
    const solver = createMatrixSolver(first);
    solver.update({ matrix });
    const { b } = manufactured(matrix);
    const fresh = createMatrixSolver({ ...first, matrix });
    const [result, expected] = [solver, fresh].map((each) => each.solve(b));
    expect(result.report.phases.hierarchy === 0).toBe(keepsCycle);
    expect(result.report.iterations).toBeLessThanOrEqual(expected.report.iterations + 2);
    expect(mismatch(result.x, expected.x)).toBeLessThan(1e-6);
    expect(mismatch(solver.precondition(b), fresh.precondition(b))).toBeLessThan(0.2);
  });

  it('a long time loop needs no more memory than a short one', () => {
    const solver = createMatrixSolver(first);
    const { b } = manufactured(first.matrix);
    const memory = Array.from({ length: 60 }, (_, step) => {
      solver.update({ matrix: times(2 + step) });
      return solver.solve(b).report.memoryBytes;
    });
    expect(memory[59]).toBe(memory[20]);
  });

  it('close values that are faulty leave the solver as it was', () => {
    const solver = createMatrixSolver(first);
    const { b } = manufactured(first.matrix);
    const before = solver.solve(b).x;
    const lopsided = mapValues(first.matrix, (value, i, j) => (i > j ? 1.001 * value : value));
    expect(() => solver.update({ matrix: lopsided })).toThrow(/not symmetric/);
    expect(solver.solve(b).x).toEqual(before);
  });
});
