// μ that jumps between cells, however it is given.
import { describe, expect, it } from 'vitest';
import { imageOf, randomImage } from '../../bench/workloads/media.js';
import { createMesh, effectiveCoefficient, solvePoisson } from '../../src/index.js';

const ACROSS = { xMin: { dirichlet: 0 }, xMax: { dirichlet: 1 }, default: { neumann: 0 } };
const flowOf = (mesh, problem) =>
  -solvePoisson(createMesh(mesh), { boundary: ACROSS, ...problem }).flux('xMin');

describe.each([100, 1e6])('a checkerboard with a ratio of %d', (ratio) => {
  const signed = (sign) => (x, y) => sign * (x - 0.5) * (y - 0.5);

  it.each([
    ['constants', {}, {}, () => 1],
    ['SIP', {}, { scheme: 'sip' }, () => 1],
    ['central fluxes', {}, { scheme: 'ldg-central' }, () => 1],
    ['a tree', { size: (x, y) => 0.02 + Math.abs(y - 0.5) / 4 }, {}, () => 1],
    ['a μ that varies too', {}, {}, (y) => 1 + y],
    ['the same at p = 1', {}, { degree: 1 }, (y) => 1 + y],
  ])('passes the same as its mirror image and as with interfaces: %s', (_, more, options, factor) => {
    const [mesh, problem] = [
      { cells: [16, 16], ...more },
      { degree: 3, ...options },
    ];
    const flows = [1, -1].map((sign) =>
      flowOf(mesh, { ...problem, coefficient: (x, y) => factor(y) * (signed(sign)(x, y) < 0 ? ratio : 1) }),
    );
    const coefficient = [ratio, 1].map((mu) => (x, y) => mu * factor(y));
    expect(flows[0] / flowOf({ ...mesh, interfaces: [signed(1)] }, { ...problem, coefficient })).toBeCloseTo(
      1,
      6,
    );
    expect(flows[0] / flows[1]).toBeCloseTo(1, 2);
  });
});

describe.each([1e6, 1e10, 1e12])('a conducting slab with a ratio of %d is at the mean', (ratio) => {
  const slab = (x) => (x > 0.25 && x < 0.75 ? ratio : 1);
  it.each([
    ['on a grid', {}, {}],
    ['in 3D', { cells: [8, 4, 4] }, {}],
    ['with SIP', {}, { scheme: 'sip' }],
    ['on a tree', { cells: [8, 8], size: (x, y) => 0.02 + 0.2 * y }, {}],
    ['on a cut mesh', { domain: (x, y) => y - 0.93 }, {}],
    ['where μ varies too', {}, { coefficient: (x, y) => slab(x) * (1 + y) }],
    ['as a tensor', {}, { coefficient: { xx: slab, yy: (x) => 2 * slab(x) } }],
  ])('%s', (_, mesh, problem) => {
    const u = solvePoisson(createMesh({ cells: [32, 32], ...mesh }), {
      degree: 2,
      coefficient: slab,
      boundary: ACROSS,
      ...problem,
    });
    expect(u.at(0.5, 0.5, 0.5)).toBeCloseTo(0.5, 7);
    expect(u.report.warnings).toEqual([]);
  });
});

describe.each([
  ['random pixels', (uniform) => (uniform < 0.5 ? 1 : 1e-6)],
  ['four decades', (uniform) => 10 ** (4 * uniform)],
])('%s take at most 30 iterations', (_, valueOf) => {
  it.each([
    [{ cells: [16, 16] }, { degree: 1 }],
    [{ cells: [16, 16] }, { degree: 5 }],
    [{ cells: [8, 8, 8] }, { degree: 2 }],
    [{ cells: [16, 16] }, { degree: 2, scheme: 'sip' }],
    [
      { cells: [16, 16], upper: [10, 1] },
      { degree: 1, scheme: 'ldg-central' },
    ],
    [{ cells: [16, 16], size: (x) => 0.02 + 0.1 * x }, { degree: 2 }],
    [{ cells: [16, 16], domain: (x, y) => y - 0.97 }, { degree: 2 }],
  ])('%j %j', (mesh, problem) => {
    const { report } = solvePoisson(createMesh(mesh), {
      coefficient: randomImage(mesh.cells, valueOf),
      boundary: ACROSS,
      ...problem,
    });
    expect(report.iterations).toBeLessThanOrEqual(30);
  });
});

it.each([2, 3])('looks for jumps only inside the domain, in %iD', (dimension) => {
  const domain = (x, y, z) => Math.hypot(x - 0.5, y - 0.5, dimension === 3 ? z - 0.5 : 0) - 0.43;
  const coefficient = (x, y, z) => {
    if (domain(x, y, z) > 1e-12) throw new Error('outside');
    return Math.exp(4 * (x + y));
  };
  const u = solvePoisson(createMesh({ cells: new Array(dimension).fill(6), domain }), {
    degree: 2,
    coefficient,
    source: 1,
  });
  expect(u.flux() / u.integrate(() => 1)).toBeCloseTo(-1, 7);
});

describe('a mask as a level set', () => {
  const mask = randomImage([8, 8], (uniform) => (uniform < 0.8 ? -1 : 1));
  const domain = (x, y) => mask.values[Math.min(7, Math.floor(8 * x)) + 8 * Math.min(7, Math.floor(8 * y))];
  const valueOn = (mesh, coefficient = 1) =>
    effectiveCoefficient(createMesh(mesh), { degree: 2, coefficient }, 'x').value;

  it('is the same as the image', () => {
    const expected = valueOn({ image: mask, phases: [-1] });
    expect(expected).toBeGreaterThan(0.1);
    for (const given of [domain, mask])
      expect(valueOn({ cells: [8, 8], domain: given })).toBeCloseTo(expected, 9);
    expect(valueOn({ cells: [8, 8], interfaces: [domain] }, [1, 9])).toBeCloseTo(
      valueOn({ image: mask }, [1, 9]),
      8,
    );
  });

  it('goes with a smooth interface', () => {
    const channel = imageOf([1, 4], (_, j) => (j < 3 ? -1 : 1));
    const mesh = { cells: [8, 8], domain: channel, interfaces: [(x) => x - 0.3] };
    expect(valueOn(mesh, [1, 7])).toBeCloseTo(0.75 / (0.3 + 0.7 / 7), 8);
  });

  it('points to `image` where it changes within a cell', () => {
    expect(() => createMesh({ cells: [5, 5], domain })).toThrow(/as `image`/);
  });
});
