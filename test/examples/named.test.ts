import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { labelledNumbers } from './printed.js';

const run = (name: string) =>
  labelledNumbers(execFileSync(process.execPath, [`examples/${name}.mjs`], { encoding: 'utf8' }));

it('first-solve matches the sine', () => {
  const printed = run('first-solve');
  expect(printed['u at the centre']).toBeCloseTo(1, 6);
  expect(printed['L2 error']).toBeLessThan(3e-8);
  expect(printed.unknowns).toBe(32 ** 2 * 4 ** 2);
  expect(printed.iterations).toBeLessThanOrEqual(8);
});

it('adaptive-corner is ten times as accurate with a third of the unknowns', () => {
  const printed = run('adaptive-corner');
  expect(printed['adaptive L2 error']).toBeLessThan(1.5e-6);
  expect(printed['adaptive L2 error']).toBeLessThan(printed['uniform L2 error'] / 10);
  expect(printed['adaptive unknowns']).toBeLessThan(printed['uniform unknowns'] / 3);
  expect(printed['uniform iterations']).toBeLessThanOrEqual(6);
  expect(printed['adaptive iterations']).toBeLessThanOrEqual(10);
});

it('curved-domain finds the torsional stiffness of an ellipse', () => {
  const printed = run('curved-domain');
  expect(printed.stiffness).toBeCloseTo(0.42281004, 7);
  expect(printed['exact stiffness']).toBeCloseTo(0.42281004, 7);
  expect(printed.iterations).toBeLessThanOrEqual(10);
});

it('two-phase-inclusion finds the field in the disc', () => {
  const printed = run('two-phase-inclusion');
  expect(printed['field in the disc']).toBeCloseTo(2 / 101, 7);
  expect(printed['exact field']).toBeCloseTo(2 / 101, 7);
  expect(printed['L2 error']).toBeLessThan(1.2e-6);
  expect(printed.iterations).toBeLessThanOrEqual(7);
});

it('heat-equation decays at the exact rate', () => {
  const printed = run('heat-equation');
  const peak = Math.exp(-(Math.PI ** 2) / 10);
  expect(printed.peak).toBeCloseTo(peak, 4);
  expect(printed['exact peak']).toBeCloseTo(peak, 5);
  expect(printed['iterations per step']).toBeLessThanOrEqual(5);
});

it('three-dimensions matches the separable solution', () => {
  const printed = run('three-dimensions');
  const k = Math.SQRT2 * Math.PI;
  expect(printed['u at the centre']).toBeCloseTo(Math.cosh(k / 2) / Math.cosh(k), 4);
  expect(printed['L2 error']).toBeLessThan(7e-6);
  expect(printed.unknowns).toBe(8 ** 3 * 4 ** 3);
  expect(printed.iterations).toBeLessThanOrEqual(7);
});
