import { describe, expect, it } from 'vitest';
import { hasModule, python } from '../io/python.js';
import { scratchFolder } from '../io/scratch.js';
import { run } from './command.js';

const path = scratchFolder();
const LINEAR = {
  mesh: { cells: [4, 4], interfaces: ['x - 0.3'], patches: { 'low.end': 'y - 0.2' } },
  problem: {
    degree: 2,
    boundary: { 'low.end': { dirichlet: '2*x + y' }, default: { dirichlet: '2*x + y' } },
  },
};
const TORSION = {
  mesh: { cells: [2, 2] },
  problem: { degree: 3, source: 2 },
  results: { J: { integral: '2*u' } },
};
const solve = (file, ...flags) => run(['solve', '-', ...flags], JSON.stringify(file, null, 1));

describe('results in a problem file', () => {
  const results = {
    point: { at: ['1/2', 0.25] },
    inflow: { flux: 'xMax' },
    slope: { integral: 'ux*uy + uz', phase: 0 },
    area: { integral: 'x*nx', boundary: 'low.end' },
    'lowest\u001b[2J': { extremum: 'min', boundary: 'yMax' },
  };

  it('appear under `results` with --json', () => {
    const printed = JSON.parse(solve({ ...LINEAR, results }, '--json').stdout).results;
    expect(Object.keys(printed)).toEqual(Object.keys(results));
    expect(Object.values(printed)).toEqual([1.25, 1.6, 0.6, 0.2, 1].map((value) => expect.closeTo(value, 7)));
  });

  it('end the summary, with their names as plain text', () => {
    expect(solve({ ...LINEAR, results }).stdout).toMatch(
      /\n\npoint +1\.25\ninflow +1\.6\n(.+\n){2}lowest \[2J +1\n$/,
    );
  });

  it.each([
    [{ flux: 'low.ent' }, /^<stdin>:\d+:12: results.a.b.flux: .*did you mean 'low.end'/],
    [{ flux: 'zMin' }, /no boundary .zMin/],
    [{ at: [2, 0] }, /results.a.b.at: \(2, 0\) is outside the domain/],
    [{ at: [0, 0, 0] }, /expected 2 coordinates/],
    [{ integral: 'v' }, /unknown name 'v'/],
    [{ integral: 'log(-x)' }, /results.a.b: returned NaN/],
    [{ integral: 1, phase: 2 }, /last phase is 1/],
    [{ extremum: 'minimum' }, /unknown value/],
    [{ at: [0, 0], flux: 'xMin' }, /exactly one of/],
    [{ flux: 'xMin', phase: 0 }, /go only with/],
  ])('refuse %j', (request, message) => {
    const { status, stderr, stdout } = solve({ ...LINEAR, results: { 'a.b': request } });
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr).toMatch(message);
  });
});

describe('adapt in a problem file', () => {
  it('lists the steps', () => {
    expect(solve({ ...TORSION, adapt: {} }).stdout).toMatch(/^Step 2 +error \S+ with [\d,]+ unknowns/m);
  });

  it('exits with 1 past maxUnknowns, and gives the best results', () => {
    const { status, stdout, stderr } = solve(
      { ...TORSION, adapt: { error: 1e-9, maxUnknowns: 2000 } },
      '--json',
    );
    expect(status).toBe(1);
    expect(stderr).toMatch(/maxUnknowns = 2000/);
    expect(JSON.parse(stdout).results.J).toBeCloseTo(0.140577, 5);
  });

  it.skipIf(!hasModule('meshio'))('writes each element’s part of the estimate to VTU', () => {
    const { steps } = JSON.parse(solve({ ...TORSION, adapt: {} }, '--json', '--out', path('u.vtu')).stdout);
    const script =
      'import meshio, sys; print(sum((block**2).sum() for block in meshio.read(sys.argv[1]).cell_data["error"])**0.5)';
    expect(Number(python('-c', script, path('u.vtu')))).toBeCloseTo(steps.at(-1).estimate, 12);
  });
});
