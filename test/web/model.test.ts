import { deflateSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { parseProblemFile } from '../../src/io/problem-file.js';
import { EXAMPLES } from '../../web/model/examples.js';
import { withinLimits } from '../../web/model/limits.js';
import { fromFragment, LinkError, toFragment } from '../../web/model/url-state.js';
import { internalsOf } from '../../web/worker/internals.js';
import { solveText } from '../../web/worker/solve.js';

const quiet = () => {};
const solve = (file) =>
  solveText(JSON.stringify({ problem: { degree: 3, source: 1 }, ...file }, null, 1), quiet);

describe('the playground’s examples', () => {
  it.each(EXAMPLES)('$title may have a higher degree, or twice the cells', ({ file }) => {
    const { mesh, problem } = parseProblemFile(file, '');
    for (const changed of [
      { mesh, problem: { ...problem, degree: mesh.cells.length === 2 ? 8 : 4 } },
      { mesh: { ...mesh, cells: mesh.cells.map((count) => 2 * count) }, problem },
    ])
      expect(() => withinLimits(changed)).not.toThrow();
  });
});

describe('the playground’s links', () => {
  it('hold an example by its name, and any other text whole', () => {
    expect(toFragment(EXAMPLES[1].file)).toBe('example=nafems-t4');
    for (const file of [EXAMPLES[1].file, '{ // °C, 温度 & #%+\n', ''])
      expect(fromFragment(toFragment(file))).toBe(file);
  });

  it('may give a problem field by field', () => {
    const fragment =
      'dimension=2&cells=4&interfaces=x-0.5&coefficient=1%0A3&source=0&boxKind=robin&boxValue=7&sliceAxis=x';
    expect(solveText(fromFragment(fragment), quiet).result.range).toEqual([
      expect.closeTo(7, 8),
      expect.closeTo(7, 8),
    ]);
  });

  const huge = Buffer.from(deflateSync(new Uint8Array(1e7).fill(32))).toString('base64url');
  it.each([
    '__proto__=1',
    'example=none',
    'file=%%%',
    `${toFragment('x'.repeat(99) + EXAMPLES[0].file).slice(0, 99)}`,
    `file=${huge}`,
  ])('refuse malformed link %#', (fragment) => expect(() => fromFragment(fragment)).toThrow(LinkError));
});

it('shows only primal coarsening slowing down with resolution', () => {
  const [coarse, fine] = [16, 128].map((n) => internalsOf(solve({ mesh: { cells: [n, n] } }), quiet).runs);
  expect(fine.flux.report.iterations).toBeLessThanOrEqual(coarse.flux.report.iterations + 1);
  expect(fine.primal.report.iterations).toBeGreaterThan(coarse.primal.report.iterations + 3);
});

it('draws the whole boundary of a solid, and nothing else', () => {
  const domain = {
    difference: [
      { box: { lower: [0, 0, 0], upper: [2, 1, 0.7] } },
      { ball: { centre: [1, 0.5, 0.35], radius: 0.3 } },
    ],
  };
  const { positions, triangles } = solve({
    mesh: { cells: [8, 4, 4], upper: [2, 1, 1], domain },
    problem: { degree: 1 },
  }).result.surface;
  let area = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b] = [1, 2].map((corner) =>
      [0, 1, 2].map((k) => positions[3 * triangles[at + corner] + k] - positions[3 * triangles[at] + k]),
    );
    area +=
      Math.hypot(...[0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3])) /
      2;
  }
  expect(4 * area).toBeCloseTo(8.2 + 0.36 * Math.PI, 1);
});

it.each([
  [{ mesh: { cells: [400, 400] } }, /mesh.cells: the playground takes 131,072 cells/],
  [{ mesh: { cells: [30, 30, 30], domain: 'x - 0.3' } }, /mesh.cells: the playground takes/],
  [{ mesh: { cells: [4, 4], size: 1e-6 } }, /mesh.size: the playground takes/],
  [{ mesh: { image: { file: 'scan.tif' } } }, /mesh.image.file: .* use readProblemFile or the command/],
  [{ mesh: { cells: [4, 4], size: { shape: [1, 1], values: [1e-6] } } }, /mesh.size: the playground takes/],
  [{ mesh: { cells: [4, 4], domain: 1 } }, /empty/],
  [{ mesh: { cells: [4, 4] }, exact: '2*q' }, /unknown name 'q'/],
  [{ mesh: { cells: [4, 4] }, results: { far: { at: [3, 3] } } }, /outside the domain/],
])('refuses %j at its line', (file, message) => {
  expect(solve(file).mistakes).toEqual([
    { message: expect.stringMatching(message), place: expect.objectContaining({ line: expect.any(Number) }) },
  ]);
});
