// Warnings about what a mesh cannot resolve, and their silence where it can.
import { describe, expect, it } from 'vitest';
import { createMesh, createPoissonSolver, InputError, solvePoisson } from '../../src/index.js';
import { ACROSS } from '../support/boundaries.js';

const { abs, atan2, cos, exp, hypot, log, max, min, PI, sin } = Math;
const solve = (mesh, problem, options?) => solvePoisson(createMesh(mesh), { degree: 3, ...problem }, options);
const disc = (x, y) => hypot(x - 0.5, y - 0.5) - 0.4;

/** The one warning must name the argument, and a place within `distance` of `place`. */
function expectWarning({ report }, argument, place, distance) {
  expect(report.warnings).toEqual([expect.stringContaining(argument)]);
  const named = /near \(([^)]*)\)/.exec(report.warnings[0])[1].split(',').map(Number);
  expect(hypot(...place.map((x, axis) => x - named[axis]))).toBeLessThan(distance);
}

describe('a narrow source', () => {
  const gaussian = (width, cx, background = 0, mesh = {}) => {
    const r = (x, y) => hypot(x - cx, y - 0.5);
    const source = (x, y) => background + exp(-0.5 * (r(x, y) / width) ** 2) / (2 * PI * width ** 2);
    return solve(
      { cells: [32, 32], ...mesh },
      { source, boundary: { dirichlet: (x, y) => -log(r(x, y)) / (2 * PI) } },
    );
  };

  it.each([
    [0.002, 0.5, 0],
    [0.002, 0.413, 1],
    [0.0005, 0.413, 0],
  ])('of width %f at x = %f, over %f, is found', (width, cx, background) => {
    expectWarning(gaussian(width, cx, background), 'problem.source', [cx, 0.5], 0.005);
  });

  it('is right, and silent, once the mesh follows the advice', () => {
    const u = gaussian(0.002, 0.5, 0, { size: (x, y) => max(0.002, hypot(x - 0.5, y - 0.5) / 3) });
    expect(u.at(0.7, 0.5)).toBeCloseTo(-log(0.2) / (2 * PI), 5);
    expect(u.report.warnings).toEqual([]);
  });

  it('is found in 3D, and in a cut cell', () => {
    const source = (x, y, z) => exp(-(hypot(x - 0.4, y - 0.3, z - 0.6) ** 2) / 2e-4);
    expectWarning(solve({ cells: [8, 8, 8] }, { degree: 2, source }), 'source', [0.4, 0.3, 0.6], 0.05);
    const nearEdge = (x, y) => exp(-(hypot(x - 0.85, y - 0.55) ** 2) / 2e-5);
    expectWarning(
      solve({ cells: [8, 8], domain: disc }, { degree: 2, source: nearEdge }),
      'source',
      [0.85, 0.55],
      0.03,
    );
  });
});

it('a narrow strip of boundary values is found, over any offset', () => {
  const dirichlet = (x, y) => 300 + Number(x < 0.5 && abs(y - 0.41) < 0.01);
  expectWarning(
    solve({ cells: [16, 16] }, { boundary: { dirichlet } }),
    'boundary.dirichlet',
    [0, 0.41],
    0.02,
  );
});

describe('a hole', () => {
  const hole = (radius, [cx, cy], mesh = {}) => {
    const r = (x, y) => hypot(x - cx, y - cy);
    const neumann = (x, y, z, nx, ny) => ((x - cx) * nx + (y - cy) * ny) / r(x, y) ** 2;
    const boundary = { domain: { dirichlet: 0 }, default: { neumann } };
    return solve({ cells: [16, 16], domain: (x, y) => radius - r(x, y), ...mesh }, { boundary });
  };

  it.each([[[0.41, 0.37]], [[0.5, 0.5]], [[0.5, 0.37]]])(
    'far smaller than its cell, at %j, is found',
    (centre) => {
      expectWarning(hole(0.002, centre), 'mesh.domain has a hole of radius 0.002', centre, 1e-4);
    },
  );

  it('is right, and silent, once the mesh follows the advice', () => {
    const u = hole(0.002, [0.41, 0.37], { size: (x, y) => max(0.002, hypot(x - 0.41, y - 0.37) / 2) });
    expect(abs(u.at(0.9, 0.9) - log(hypot(0.49, 0.53) / 0.002))).toBeLessThan(1e-3);
    expect(u.report.warnings).toEqual([]);
  });

  it.each([
    ['square', [16, 16], (x, y) => 0.002 - max(abs(x - 0.5), abs(y - 0.5))],
    ['a thin bore', [3, 3, 3], (x, y) => 0.01 - hypot(x - 0.5, y - 0.4)],
  ])('that is %s is found', (_, cells, domain) => {
    expect(solve({ cells, domain }, { degree: 1, source: 1 }).report.warnings).toEqual([
      expect.stringMatching(/hole/),
    ]);
  });

  it.each([
    ['an insulated hole', (x, y) => 0.002 - hypot(x - 0.41, y - 0.37), ACROSS],
    ['a re-entrant corner', (x, y) => min(x - 0.51, y - 0.52), { dirichlet: 0 }],
    ['a thin wall', (x) => 0.005 ** 2 - (x - 0.4) ** 2, { dirichlet: 0 }],
    ['a small body', (x, y) => hypot(x - 0.41, y - 0.37) - 0.005, { dirichlet: 0 }],
  ])('is not confused with %s', (_, domain, boundary) => {
    const source = (x) => 1 + x;
    expect(solve({ cells: [16, 16], domain }, { degree: 1, source, boundary }).report.warnings).toEqual([]);
  });
});

describe('data that only quadrature makes incompatible', () => {
  const strips = (end) => ({
    xMin: { neumann: (x, y) => Number(y > 0.2 && y < 0.3) },
    xMax: { neumann: (x, y) => -Number(y > 0.65 && y < end) },
    default: { neumann: 0 },
  });
  const drop = (u) => u.at(0.2, 0.5) - u.at(0.8, 0.5);

  it('are solved, with the flux that they really have', () => {
    // On 20 cells the strips end on faces.
    const [coarse, exact] = [16, 20].map((n) => solve({ cells: [n, n] }, { boundary: strips(0.75) }));
    expect(abs(drop(coarse) / drop(exact) - 1)).toBeLessThan(1e-3);
  });

  it('are told from data that are a tenth out', () => {
    expect(() => solve({ cells: [16, 16] }, { boundary: strips(0.74) })).toThrow(/incompatible.* is 0\.010/);
  });

  it('are solved on a curved boundary, and in 3D', () => {
    const arc = (x, y, at) => Number(abs(atan2(y - 0.5, x - 0.5) - at) < 0.1);
    const onDisc = solve(
      { cells: [16, 16], domain: disc },
      { boundary: { neumann: (x, y) => arc(x, y, 0) - arc(x, y, 2) } },
    );
    expect(onDisc.at(0.85, 0.5)).toBeGreaterThan(onDisc.at(0.35, 0.8));
    const ball = (x, y, z, at) => Number(hypot(x - at, y - at, z - at) < 0.1);
    const source = (x, y, z) => ball(x, y, z, 0.3) - ball(x, y, z, 0.68);
    const u = solve({ cells: [8, 8, 8] }, { degree: 2, source, boundary: { neumann: 0 } });
    expect(u.at(0.3, 0.3, 0.3) / u.at(0.68, 0.68, 0.68)).toBeCloseTo(-1, 0);
  });

  it.each([
    (x) => sin(x) ** 2 + cos(x) ** 2 - 1,
    (x, y) => x + y - x - y,
    (x, y) => exp(x + y) - exp(x) * exp(y),
  ])('include rounding noise: %s', (source) => {
    for (const degree of [1, 3])
      expect(
        solve({ cells: [16, 16] }, { degree, source, boundary: { neumann: 0 } }).l2Error(0),
      ).toBeLessThan(1e-16);
  });
});

it('jumps on a mesh without interfaces get a warning', () => {
  const { report } = solve({ cells: [4, 4] }, { jump: { flux: 1 } });
  expect(report.warnings).toEqual([expect.stringMatching(/problem\.jump\.flux has no effect/)]);
  expect(solve({ cells: [4, 4], interfaces: [disc] }, { jump: { flux: 1 } }).report.warnings).toEqual([]);
});

it('a solution of another dimension is refused as data', () => {
  const [flat, solid] = [
    [2, 2],
    [2, 2, 2],
  ].map((cells) => createPoissonSolver(createMesh({ cells }), { degree: 1, source: 1 }));
  expect(() => solid.solve({ source: flat.solve() })).toThrow(InputError);
  expect(() => flat.solve({ initialGuess: solid.solve() })).toThrow(/initialGuess: is a solution in 3D/);
});
