import { describe, expect, it } from 'vitest';
import { createMesh, InputError, solvePoisson } from '../../src/index.js';
import { ball, box, difference, halfSpace, named } from '../../src/shapes/index.js';
import { thrownBy } from '../support/thrown.js';

/** The size of each boundary, as the heat that a unit flux on it brings in. */
function sizes(options, names) {
  const boundary = Object.fromEntries([...names, 'default'].map((name) => [name, { neumann: 1 }]));
  const u = solvePoisson(createMesh(options), { degree: 1, reaction: 1, boundary });
  return names.map((name) => u.flux(name));
}
const close = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

describe.each([4, 5])('on %i cells per axis', (n) => {
  it.each([
    ['across the side', box([0.31, 0.9], [0.62, 1.1])],
    ['on the side from outside', box([0.31, 1], [0.62, 1.2])],
    ['on the side from inside', box([0.31, 0.8], [0.62, 1])],
    ['given as a function', (x, y) => Math.hypot(x - 0.465, y - 1) - 0.155],
  ])('a patch %s has its exact length, and its side keeps the rest', (_, heater) => {
    expect(sizes({ cells: [n, n], patches: { heater } }, ['heater', 'yMax'])).toEqual(close([0.31, 0.69]));
  });

  it('may be smaller than a cell, or end on cell faces', () => {
    const patches = { spot: ball([0.33, 0], 0.004), half: halfSpace([0, 0.5], [0, -1]) };
    expect(sizes({ cells: [n, n], patches }, ['spot', 'half'])).toEqual(close([0.008, 2]));
  });

  it('may sit on a flat boundary inside the box', () => {
    const options = {
      cells: [n, n],
      domain: box([0, 0], [1, 0.5]),
      patches: { pad: box([0.3, 0.5], [0.7, 0.9]) },
    };
    expect(sizes(options, ['pad', 'domain'])).toEqual(close([0.4, 0.6]));
  });

  it('is a disc on a side, or a cap on a ball, in 3D', () => {
    const cells = [n, n, n];
    expect(sizes({ cells, patches: { disc: ball([0.45, 0.5, 1], 0.3) } }, ['disc'])).toEqual(
      close([0.09 * Math.PI], 7),
    );
    const options = {
      cells,
      domain: ball([0.5, 0.5, 0.5], 0.4),
      patches: { cap: halfSpace([0, 0, 0.63], [0, 0, -1]) },
    };
    expect(sizes(options, ['cap', 'domain'])).toEqual(
      close(
        [0.27, 0.53].map((height) => 0.8 * Math.PI * height),
        6,
      ),
    );
  });

  it('goes before a later patch, a named shape and a side', () => {
    const domain = difference(box([0, 0], [1, 1]), named('hole', ball([0.5, 0.5], 0.2)));
    const patches = { left: halfSpace([0.5, 0], [1, 0]), low: halfSpace([0, 0.5], [0, 1]) };
    const quarter = 0.1 * Math.PI;
    expect(sizes({ cells: [n, n], domain, patches }, ['left', 'low', 'hole', 'xMax'])).toEqual(
      close([2 + 2 * quarter, 1 + quarter, quarter, 0.5]),
    );
  });
});

it('keeps the high order where a condition changes its kind inside a cell', () => {
  const exact = (x, y) => Math.exp(x) * Math.sin(y + 1);
  const flux = (x, y, z, nx, ny) => Math.exp(x) * (nx * Math.sin(y + 1) + ny * Math.cos(y + 1));
  const [coarse, fine] = [8, 16].map((n) => {
    const mesh = createMesh({ cells: [n, n], patches: { held: ball([0, 0], 0.53) } });
    return solvePoisson(mesh, {
      degree: 3,
      boundary: { held: { dirichlet: exact }, default: { neumann: flux } },
    }).l2Error(exact);
  });
  expect(Math.log2(coarse / fine)).toBeGreaterThan(3.7);
});

it('measures part of a side, if it has no condition of its own', () => {
  const mesh = createMesh({ cells: [4, 4], patches: { gauge: ball([1, 0.5], 0.1) } });
  const u = solvePoisson(mesh, { degree: 1, boundary: { dirichlet: (x) => 3 * x } });
  expect([u.flux('gauge'), u.flux('xMax')]).toEqual(close([0.6, 3], 7));
  expect(mesh.boundaries).toEqual(['xMin', 'xMax', 'yMin', 'yMax', 'gauge']);
});

it('warns of a condition on a patch that touches no boundary', () => {
  const mesh = createMesh({ cells: [4, 4], patches: { heater: ball([0.5, 0.5], 0.1) } });
  const { report } = solvePoisson(mesh, {
    degree: 1,
    boundary: { heater: { dirichlet: 1 }, default: { dirichlet: 0 } },
  });
  expect(report.warnings).toEqual([expect.stringMatching(/boundary.heater has no effect/)]);
});

it.each([
  [{ xMin: ball([0, 0], 1) }, 'mesh.patches.xMin'],
  [{ constructor: ball([0, 0], 1) }, 'mesh.patches.constructor'],
  [{ a: 1 }, 'mesh.patches.a'],
  [{ a: ball([0, 0, 0], 1) }, 'mesh.patches.a'],
  [{ a: () => NaN }, 'mesh.patches.a'],
  [[ball([0, 0], 1)], 'mesh.patches'],
  [null, 'mesh.patches'],
])('refuses bad patches %#', (patches, argument) => {
  expect(thrownBy(() => createMesh({ cells: [2, 2], patches }), InputError).argument).toBe(argument);
});
