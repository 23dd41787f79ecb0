import { readFileSync, writeFileSync } from 'node:fs';
import { encode } from 'fast-png';
import { expect, it } from 'vitest';
import { scratchFolder } from '../io/scratch.js';
import { run } from './command.js';

const at = scratchFolder();

function png(name, width, height, labelAt) {
  const data = Uint8Array.from({ length: width * height }, (_, pixel) =>
    labelAt(pixel % width, Math.floor(pixel / width)),
  );
  writeFileSync(at(name), encode({ width, height, data, channels: 1 }));
  return at(name);
}

/** Rows of 0, 0, 85 and 170. */
const rows = () => png('rows.png', 6, 4, (_, j) => [0, 0, 85, 170][j]);
const resultOf = (...args) => JSON.parse(run(['effective', ...args, '--json']).stdout);

it('gives the coefficient, the volume fraction and the tortuosity of one phase', () => {
  const { value, volumeFraction, tortuosity, unknowns } = resultOf(rows(), '--phase', '0=3', '--axis', 'x');
  expect([value, volumeFraction, tortuosity].map((number) => number.toFixed(6))).toEqual([
    '1.500000',
    '0.500000',
    '1.000000',
  ]);
  expect(unknowns).toBe(12 * 4);
});

it('takes ranges, a part of the image, and periodic sides', () => {
  const flags = [
    '--phase',
    '0=1',
    '--phase',
    '80..90=4',
    '--axis',
    'y',
    '--crop',
    '2x3',
    '--voxel',
    '1x5',
    '--periodic',
    '--degree',
    '2',
  ];
  const result = resultOf(rows(), ...flags);
  expect(result.value).toBeCloseTo(3 / (2 + 1 / 4), 7);
  expect(result).not.toHaveProperty('tortuosity');
});

it('writes u, and warns of a label that is absent and of a blocked path', () => {
  const { status, stdout, stderr } = run([
    'effective',
    rows(),
    '--phase',
    '0=1',
    '--phase',
    '58=1',
    '--axis',
    'y',
    '--out',
    at('u.vtu'),
    '--out',
    at('u.png'),
  ]);
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/^value +0$/m);
  expect(stderr).toMatch(/58=1 is on no voxel; the image has the labels 0, 85, 170[^]*No path/);
  expect(readFileSync(at('u.vtu'), 'latin1')).toContain('NumberOfCells="12"');
  expect(readFileSync(at('u.png'), 'latin1').slice(1, 4)).toBe('PNG');
});

it.each([
  [['--axis', 'x'], /labels 0, 85, 170; say which conduct/],
  [['--phase', '0=1', '--axis', 'z'], /--axis.*two-dimensional/],
  [['--phase', '0=-1', '--axis', 'x'], /at least 0/],
  [['--phase', '0..85=1', '--phase', '85=2', '--axis', 'x'], /overlaps 0..85=1/],
  [['--phase', '0=1', '--axis', 'x', '--crop', '5'], /--crop.*6 x 4/],
])('refuses %j', (flags, message) => {
  const { status, stderr } = run(['effective', rows(), ...flags]);
  expect(status).toBe(2);
  expect(stderr).toMatch(message);
});

it('refuses a grey-level scan without ranges', () => {
  const scan = png('grey.png', 16, 16, (i, j) => i + 16 * j);
  expect(run(['effective', scan, '--phase', '0=1', '--axis', 'x']).stderr).toMatch(
    /grey-level scan.*0\.\.90=1/,
  );
  expect(resultOf(scan, '--phase', '0..63=1', '--axis', 'x').value).toBeCloseTo(0.25, 7);
});

it('solves a problem file with an image and a tensor', () => {
  rows();
  const boundary = { xMin: { dirichlet: 6 }, xMax: { dirichlet: 0 }, default: { neumann: 0 } };
  const file = {
    mesh: { image: { file: 'rows.png' }, phases: [0, [85, 170]] },
    problem: { degree: 1, coefficient: [1, { xx: 5, yy: '1 + x' }], boundary },
    results: { flow: { flux: 'xMin' } },
  };
  writeFileSync(at('layers.json'), JSON.stringify(file));
  expect(JSON.parse(run(['solve', at('layers.json'), '--json']).stdout).results.flow).toBeCloseTo(12, 6);
});
