import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { fileWith, run } from './command.js';

describe('ldg-multigrid solve', () => {
  it.each(readdirSync('examples/problems'))('solves the example %s', (name) => {
    const { status, stdout, stderr } = run(['solve', `examples/problems/${name}`, '--json']);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    const report = JSON.parse(stdout);
    expect(report).toMatchObject({ stop: 'tolerance', history: expect.any(Array) });
    if ('exact' in JSON.parse(readFileSync(`examples/problems/${name}`, 'utf8')))
      expect(report.l2Error).toBeLessThan(1e-3);
  });

  it('prints the iteration count and the error', () => {
    const { stdout } = run(['solve', 'examples/problems/sine-square.json']);
    expect(stdout).toMatch(/^Unknowns +16,384\nIterations +\d+$/m);
    expect(stdout).toMatch(/^L2 error +\d\.\d+e-\d+$/m);
  });

  it('reads UTF-16 from standard input, and gives no error without an exact solution', () => {
    const { status, stdout } = run(['solve', '-', '--json'], Buffer.from(fileWith({ source: 1 }), 'utf16le'));
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).not.toHaveProperty('l2Error');
  });

  it('exits with 1, and still reports, when the iteration does not converge', () => {
    const input = fileWith({ source: 1 }, { method: 'cg', maxIterations: 2 });
    const { status, stdout, stderr } = run(['solve', '-', '--json'], input);
    expect(status).toBe(1);
    expect(JSON.parse(stdout).iterations).toBe(2);
    expect(stderr).toMatch(/^error: /m);
  });

  it.each([
    [['solve', '-'], fileWith({ sorce: 1 }), /^<stdin>:10:5: problem\.sorce: .*'source'/],
    [['solve', '-'], fileWith({ coefficient: -1 }), /^<stdin>:10:20: problem\.coefficient: /],
    [['solve', '-'], fileWith({ source: 'sqrt(x - 2)' }), /^<stdin>:10:15: problem\.source: /],
    [['solve', 'absent.json'], undefined, /^absent\.json: no such file/],
    [['solve', 'examples'], undefined, /directory/],
    [['solve'], undefined, /missing required argument/],
    [['solve', 'a.json', '--jsno'], undefined, /--json/],
    [['slove'], undefined, /Did you mean solve/],
    [[], undefined, /Usage/],
  ])('exits with 2 on bad input %#', (args, input, message) => {
    expect(run(args, input)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
  });

  it('prints its version', () => {
    expect(run(['--version'])).toMatchObject({ status: 0, stdout: `${manifest.version}\n` });
  });

  it('shows a problem file in its help that it can solve', () => {
    const { status, stdout } = run(['solve', '--help']);
    expect(status).toBe(0);
    expect(run(['solve', '-'], stdout.slice(stdout.indexOf('{'), stdout.lastIndexOf('}') + 1)).status).toBe(
      0,
    );
  });
});

it('refuses a cut mesh that cannot fit without meshing it', () => {
  const file = {
    mesh: { cells: [64, 64, 64], domain: 'hypot(x - 0.5, y - 0.5, z - 0.5) - 0.4' },
    problem: { degree: 5 },
  };
  const { status, stderr } = run(['solve', '-'], JSON.stringify(file));
  // Meshing would count the cells that a zero set merely grazes too.
  expect(stderr).toMatch(/mesh: needs at least .* it cuts 12296 or more cells/);
  expect(status).toBe(2);
});
