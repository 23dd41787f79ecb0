// The examples of docs/validation.md, against their published values.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { run } from '../cli/command.js';
import { labelledNumbers } from './printed.js';

const within = (value, tolerance) => ({ value, tolerance });
const relative = (value, share) => within(value, Math.abs(share * value));
const points = { A: 7.1, B: 0.8, C: 7.9, D: 6.3, E: 0.8, F: 16.4, G: 16.3, H: 16.8, I: 18.3 };

const PUBLISHED = {
  'nafems-t4.json': { temperature: within(18.25375654, 1e-3), 'heat in': relative(10287.949, 1e-6) },
  'iso-10211-roof.json': {
    'heat loss': within(9.5, 0.1),
    ...Object.fromEntries(Object.entries(points).map(([name, value]) => [name, within(value, 0.1)])),
  },
  'iso-10211-balcony.json': {
    'from lower room': relative(46.09, 0.01),
    'from upper room': relative(13.89, 0.01),
    'from outside': relative(-59.98, 0.01),
    'coldest in lower room': within(11.32, 0.1),
    'coldest in upper room': within(11.11, 0.1),
  },
  'eccentric-cylinders.mjs': {
    'offset 0': relative(5.218710327, 1e-6),
    'offset 0.4': relative(6.246548084, 1e-6),
    'offset 0.69': relative(29.24610176, 1e-6),
  },
  'unit-cube.mjs': { capacitance: relative(0.66067815, 1e-5) },
  'composites.mjs': {
    'disc of area 0.3': relative(1.652036011, 1e-6),
    'disc of area 0.5': relative(2.41546738, 1e-6),
    'disc of area 0.7': relative(6.335920912, 1e-6),
    checkerboard: relative(Math.sqrt(10), 1e-4),
  },
  'torsion-square.json': { J: relative(0.14057701496, 1e-6) },
  'torsion-l.json': { J: relative(0.85630321, 1e-6) },
  'l-shape.json': { l2Error: within(0, 1e-6) },
  'wave-front.json': { l2Error: within(0, 1e-3) },
  'well.json': {
    'drawdown at 10 m': relative(8.0622916, 1e-5),
    'drawdown at 300 m': relative(0.3832364, 1e-5),
    'through the rim': relative(-1000, 1e-8),
  },
  'born-ion.json': {
    'at r = 1': relative(2 / 3 + 1 / (3 * 78.54), 5e-3),
    'at r = 5': relative(1 / (5 * 78.54), 5e-3),
  },
};

function printedBy(path) {
  if (path.endsWith('.mjs'))
    return labelledNumbers(execFileSync(process.execPath, [path], { encoding: 'utf8' }));
  const { status, stdout, stderr } = run(['solve', path, '--json']);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const { results, l2Error } = JSON.parse(stdout);
  return { ...results, l2Error };
}

it.each(readdirSync('examples/validation'))('%s gives the published values', (name) => {
  const printed = printedBy(`examples/validation/${name}`);
  for (const [label, { value, tolerance }] of Object.entries(PUBLISHED[name]))
    expect(Math.abs(printed[label] - value), label).toBeLessThan(tolerance);
});
