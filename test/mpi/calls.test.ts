import { beforeAll, describe, expect, test } from 'vitest';
import { HAS_MPI, LAUNCHERS } from '../support/mpi.js';
import { expectAsOnOne, resultsOn } from './programs/run.js';

const RANKS = 3;

describe.skipIf(!HAS_MPI)('a program on three ranks', () => {
  let [alone, all, first] = [];
  beforeAll(async () => {
    [alone] = await resultsOn(LAUNCHERS[0], 1, 'calls', 'CALLS', [
      'answers',
      'earlier solutions as data',
      'new data',
      'matrix',
    ]);
    all = await resultsOn(LAUNCHERS.at(-1), RANKS, 'calls', 'CALLS');
    [first] = all;
  });
  const closeTo = (values, digits = 9) =>
    values.map((value) => (typeof value === 'number' ? expect.closeTo(value, digits) : value));

  test('gets the true answers, and the same on every rank', () => {
    const { error, gradient, balance, perimeter, top, estimate, samples } = first.answers;
    expect(error).toBeLessThan(1e-8);
    expect(gradient).toEqual(
      closeTo(
        [3, 2].map((slope) => slope * Math.cos(2.1)),
        6,
      ),
    );
    expect([balance, perimeter, top]).toEqual(closeTo([0, 0.82 * Math.PI, 1], 7));
    expect(estimate / alone.answers.estimate).toBeCloseTo(1, 1);
    expect(samples).toEqual(closeTo(alone.answers.samples));
    for (const { answers } of all)
      expect({ ...answers, ownValues: 0, nodalError: 0 }).toEqual({
        ...first.answers,
        ownValues: 0,
        nodalError: 0,
      });
  });

  test('has the values of its own elements, which all ranks together have once', () => {
    const { unknowns, elements } = alone.answers;
    expect(first.answers).toMatchObject({ unknowns, elements });
    expect(all.reduce((sum, { answers }) => sum + answers.ownValues, 0)).toBe(unknowns);
    for (const { answers } of all) {
      expect(answers.ownValues).toBeLessThan(unknowns / 2);
      expect(answers.nodalError).toBeLessThan(1e-6);
    }
  });

  test('may use earlier solutions, of this mesh or another, and give a solver new data', () => {
    const name = 'earlier solutions as data';
    expect(first[name]).toEqual({ integrals: closeTo(alone[name].integrals, 11), again: 0 });
    expect(first['new data']).toEqual(closeTo(alone['new data'], 5));
  });

  test('converges as fast as the paper, also on threads', () => {
    expect(first.convergence).toBeLessThan(0.05);
    expect(first.threads).toBeLessThan(1e-9);
  });

  test("has a symmetric cycle for another code's matrix, and can update that", () => {
    expect(first.matrix).toEqual({
      asymmetry: expect.closeTo(0, 11),
      again: 0,
      tops: closeTo(alone.matrix.tops),
    });
    expect(first.matrix.tops[0]).toBeCloseTo(0.07367, 4);
  });

  test.each([
    ['badValue', /^problem.source: returned NaN at/],
    ['incompatible', /^problem.source: the problem is singular/],
    ['outside', /^point: \(0.01, 0.01\) is outside the domain/],
    ['indefinite', /^problem.penalty: is too small/],
    ['emptyDomain', /^mesh.domain: the domain is empty/],
    ['differentPoints', /^mpi: rank 0 is at at\(0.5, 0.5\), but rank 1 is at at\(0.5, 0.51\)/],
    ['differentCalls', /^mpi: rank 0 is at integral\(\), but rank 1 is at flux\(\)/],
    ['differentMeshes', /^mesh: differs between ranks 0 and 1/],
    ['differentImages', /^mesh: differs between ranks 0 and 1/],
    ['differentDegrees', /^problem: differs between ranks 0 and 1/],
    ['differentMaterials', /^problem.coefficient: differs between ranks 0 and 1/],
    ['differentMatrices', /^system: differs between ranks 0 and 1/],
    ['collectiveInCallback', /^integral: needs all ranks/],
    ['adaptive', /on several ranks/],
    ['tooLarge', /the limit is 4 GiB.*about 9 MPI ranks would do/],
  ])('throws one InputError on every rank: %s', (name, message) => {
    for (const { failures } of all) expect(failures[name]).toEqual(first.failures[name]);
    expect(first.failures[name]).toMatchObject({ isInput: true, message: expect.stringMatching(message) });
  });

  test("throws a callback's error on every rank, and stays usable", () => {
    for (const { failures } of all) {
      for (const name of ['thrownInMesh', 'thrownInIteration'])
        expect(failures[name]).toMatchObject({ name: 'TypeError', message: 'no data here' });
      expect(failures.unfinished).toBeGreaterThan(failures.afterwards);
      expect(failures.afterwards).toBeLessThan(1e-7);
    }
  });

  test('solves a problem for each back end as one rank does', async () => {
    const names = [
      'two periodic cells',
      'varying μ, periodic',
      'refined, periodic',
      'floating drops',
      'image with islands',
    ];
    const [one, three] = await Promise.all(
      [1, RANKS].map((ranks) => resultsOn(LAUNCHERS[0], ranks, 'problems', 'POISSON', names)),
    );
    expectAsOnOne(three, one);
    // Coarse levels move to fewer ranks.
    expect(three[0]['varying μ, periodic'].levels).toMatch(/3 ranks[^]*2 ranks[^]*1 rank/);
  });
});
