import { expect, it } from 'vitest';
import { scratchFolder } from '../io/scratch.js';
import { fileWith, run } from './command.js';

const at = scratchFolder();
const file = fileWith({ source: 1 });

function json(args: string[]) {
  const { status, stdout, stderr } = run([...args, '--threads', '2', '--json'], file);
  expect([status, stderr]).toEqual([0, '']);
  return JSON.parse(stdout);
}

it('solves on threads', () => expect(json(['solve', '-']).threads).toBe(2));

it('measures convergence on threads', () => expect(json(['convergence', '-']).rho).toBeLessThan(0.3));

it('solves matrices on threads', () => {
  const words = run(['export', '-', '--dir', at('.')], file)
    .stdout.trim()
    .split(' ');
  expect(json(words.slice(1)).threads).toBe(2);
});

it.each(['0', '1.5', 'many'])('refuses --threads %s', (count) => {
  const { status, stderr } = run(['solve', '-', '--threads', count], file);
  expect(status).toBe(2);
  expect(stderr).toContain('positive integer');
});
