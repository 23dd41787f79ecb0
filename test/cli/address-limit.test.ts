import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../io/scratch.js';
import { COMMAND, fileWith, shell } from './command.js';

const FLAG = '--disable-wasm-trap-handler';
const at = scratchFolder();
const file = at('problem.json', fileWith({ source: 1 }));

function runProgram(flags: string, body: string) {
  const program = at(
    'program.mjs',
    `import * as ldg from ${JSON.stringify(new URL('../../dist/index.js', import.meta.url).href)};
    const create = (n) => ldg.createPoissonSolver(ldg.createMesh({ cells: [n, n] }), { degree: 3, source: 1 });
    ${body}`,
  );
  return (limit: number | string) => shell(`ulimit -v ${limit}; "$NODE" ${flags} ${program}`).stdout;
}

describe.skipIf(process.platform !== 'linux' || !process.getBuiltinModule)('under ulimit -v', () => {
  it.each([8_000_000, 2_000_000])('the command solves in %i kB, on threads and from a pipe', (limit) => {
    const out = at(`${limit}.vtu`);
    const { status, stdout, stderr } = shell(
      `ulimit -v ${limit}; ldg solve <(cat ${file}) --threads 16 --json --out ${out}`,
    );
    expect([status, stderr, existsSync(out)]).toEqual([0, '', true]);
    expect(JSON.parse(stdout)).toMatchObject({ stop: 'tolerance', threads: 16 });
  });

  it('the command refuses what does not fit', () => {
    const large = at('large.json', JSON.stringify({ mesh: { cells: [2000, 2000] }, problem: { degree: 3 } }));
    expect(shell(`ulimit -v 1300000; ldg solve ${large}`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('ulimit -v'),
    });
  });

  it('a signal ends the whole command', async () => {
    const child = spawn('bash', ['-c', 'ulimit -v 8000000; exec "$@" solve -', '-', ...COMMAND]);
    // More than a pipe holds, so this ends only once the command is reading.
    await new Promise((written) => child.stdin.write(' '.repeat(2 ** 20), written));
    child.kill('SIGTERM');
    child.stdout.resume();
    expect(await once(child, 'close')).toEqual([null, 'SIGTERM']);
  });

  it.skipIf(process.arch !== 'x64')('the library names the flag that it needs', () => {
    const printed = runProgram('', 'try { create(4) } catch (error) { console.log(String(error)) }');
    expect(printed(8_000_000)).toMatch(new RegExp(`^InputError: problem: .*no address space.*${FLAG}`));
  });

  it('with the flag, many solvers live at once, and memories that move give the same bits', () => {
    const printed = runProgram(
      FLAG,
      `await ldg.startThreads(2);
      const solvers = Array.from({ length: 20 }, () => create(2));
      const u = create(96).solve();
      console.log(solvers[0].solve().at(0.5, 0.5), u.at(0.5, 0.5), u.gradientAt(0.2, 0.3));`,
    );
    const limited = printed(3_000_000);
    expect(limited).toMatch(/^0\.07\d+ 0\.073671/);
    expect(limited).toBe(printed('unlimited'));
  });
});
