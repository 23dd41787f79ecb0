import { execFileSync } from 'node:child_process';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import {
  assemble,
  createMatrixSolver,
  createMesh,
  createPoissonSolver,
  InputError,
  solvePoisson,
  startThreads,
  stopThreads,
} from '../../src/index.js';
import { randomImage } from '../../bench/workloads/media.js';
import { dot } from '../../src/dense/small-matrix.js';
import { usableCores } from '../../src/runtime/host.js';
import { mismatch, seeded } from '../support/random-blocks.js';
import { ringMesh } from '../support/trees.js';

// Enough cores for every count below, on any machine.
vi.mock('../../src/runtime/host.js', async (original) => ({
  ...(await original()),
  usableCores: vi.fn(async () => 8),
}));
const hasOneCore = (await (await vi.importActual('../../src/runtime/host.js')).usableCores()) === 1;

afterEach(stopThreads);

const source = (x, y) => Math.sin(2 * Math.PI * x) * Math.cos(2 * Math.PI * y);
const rough = (shape) => randomImage(shape, (uniform) => 10 ** (2 * uniform));
const poisson = (options, problem, settings) => {
  const mesh = createMesh(options);
  return () => {
    const { values, report } = solvePoisson(mesh, { degree: 3, source, ...problem }, settings);
    return { x: values, report };
  };
};
const foreign = () => {
  const { matrix, coordinates, rhs } = assemble(createMesh({ cells: [40, 40] }), { degree: 2, source });
  return () => createMatrixSolver({ matrix, coordinates }).solve(rhs);
};

test.each([
  ['periodic 2D', 2, () => poisson({ cells: [64, 64], periodic: [true, true] })],
  ['3D with thin parts', 5, () => poisson({ cells: [16, 16, 3] }, {}, { preset: 'paper' })],
  ['many tasks', 3, () => poisson({ cells: [100, 130] }, {}, { sweeps: 2 })],
  ['one sweep', 2, () => poisson({ cells: [12, 12, 12] }, {}, { sweeps: 1 })],
  ['rough', 3, () => poisson({ cells: [96, 96] }, { degree: 1, coefficient: rough([96, 96]) })],
  ['rough in 3D', 2, () => poisson({ cells: [12, 12, 12] }, { degree: 2, coefficient: rough([12, 12, 12]) })],
  ['Jacobi', 3, () => poisson({ cells: [32, 32] }, {}, { smoother: 'jacobi' })],
  ['adaptive', 3, () => poisson(ringMesh(2, 128))],
  [
    'two-phase',
    2,
    () =>
      poisson(
        { cells: [32, 32], interfaces: [(x, y) => Math.hypot(x - 0.5, y - 0.5) - 0.3] },
        { coefficient: [1e6, 1] },
      ),
  ],
  [
    'varying μ',
    3,
    () => poisson({ cells: [40, 40], periodic: [true, false] }, { coefficient: (x, y) => 1 + 9 * x * y }),
  ],
  [
    'varying μ at degree 1',
    2,
    () => poisson({ cells: [90, 70] }, { degree: 1, coefficient: (x, y) => 1 + 9 * x * y }),
  ],
  ['rough μ', 2, () => poisson({ cells: [40, 40] }, { coefficient: (x, y) => 2 + Math.sin(90 * x * y) })],
  ['varying μ on a tree', 2, () => poisson(ringMesh(2, 128), { coefficient: (x, y) => 1 + 9 * x * y })],
  ['foreign', 2, foreign],
])('%s on %i threads agrees with one thread, and repeats to the last bit', async (_, count, prepare) => {
  const solve = prepare();
  const alone = solve();
  expect(await startThreads(count)).toEqual({ threads: count });
  const [first, second] = [solve(), solve()];
  expect(first.report.threads).toBe(count);
  expect(mismatch(first.x, alone.x)).toBeLessThan(1e-10);
  expect(first.report.iterations).toBeLessThanOrEqual(alone.report.iterations + 1);
  expect(mismatch(second.x, first.x)).toBe(0);
});

test.each([2, 3, 7])(
  'on %i threads the cycle is symmetric, and keeps nothing from the last one',
  async (count) => {
    await startThreads(count);
    const { matrix, coordinates, rhs } = assemble(createMesh({ cells: [72, 72], periodic: [false, true] }), {
      degree: 2,
      source,
    });
    const solver = createMatrixSolver({ matrix, coordinates });
    const [u, v] = [1, 2].map((seed) => rhs.map(seeded(seed)));
    const [ofU, ofV] = [u, v].map((r) => solver.precondition(r));
    expect(Math.abs(dot(v, ofU) / dot(u, ofV) - 1)).toBeLessThan(2e-13);
    expect(mismatch(solver.precondition(u), ofU)).toBe(0);
  },
);

test('solvers take turns on the workers, and outlive them with the same results', async () => {
  await startThreads(2);
  const solvers = [48, 56].map((n) =>
    createPoissonSolver(createMesh({ cells: [n, n] }), { degree: 3, source }),
  );
  const before = [...solvers, ...solvers].map((solver) => solver.solve().values);
  stopThreads();
  const after = solvers[1].solve();
  expect(after.report.threads).toBe(1);
  expect(mismatch(after.values, before[1]) + mismatch(before[0], before[2])).toBe(0);
  await expect(startThreads(0)).rejects.toThrow(InputError);
});

test.each([1, 2])('16 threads on %i cores work as that many do, and are reported as 16', async (cores) => {
  const solve = poisson({ cells: [48, 48] });
  const started = vi.fn();
  onTestFinished(() => void process.off('worker', started));
  vi.mocked(usableCores).mockResolvedValueOnce(cores).mockResolvedValueOnce(cores);
  expect(await startThreads()).toEqual({ threads: cores });
  const fitting = solve();
  process.on('worker', started);
  expect(await startThreads(16)).toEqual({ threads: 16 });
  const { x, report } = solve();
  expect([started.mock.calls.length, report.threads, mismatch(x, fitting.x)]).toEqual([cores - 1, 16, 0]);
});

/** Runs a program on the built package, which must end by itself. */
function runProgram(body) {
  const header = `import * as ldg from ${JSON.stringify(new URL('../../dist/index.js', import.meta.url).href)};
    const solve = () => ldg.solvePoisson(ldg.createMesh({ cells: [48, 48] }), { degree: 3, source: 1 }).report;
    const workers = [];
    process.on('worker', (worker) => workers.push(worker));
    await ldg.startThreads(2);`;
  return JSON.parse(
    execFileSync(process.execPath, ['--input-type=module', '-e', header + body], {
      encoding: 'utf8',
      timeout: 60_000,
    }),
  );
}

test.skipIf(hasOneCore)('an idle worker goes back to its event loop, and does not keep Node alive', () => {
  const { threads, idle } = runProgram(`
    const { threads } = solve();
    const idleTime = () => workers[0].performance.eventLoopUtilization().idle;
    const before = idleTime();
    for (let tries = 0; idleTime() === before && tries < 400; tries++) await new Promise((done) => setTimeout(done, 50));
    console.log(JSON.stringify({ threads, idle: idleTime() > before }));`);
  expect({ threads, idle }).toEqual({ threads: 2, idle: true });
});

test.skipIf(hasOneCore)('a worker that dies gives an error, and the library goes on with one thread', () => {
  const { message, threads } = runProgram(`
    await workers[0].terminate();
    let message;
    try { solve(); } catch (error) { message = error.message; }
    console.log(JSON.stringify({ message, threads: solve().threads }));`);
  expect(message).toMatch(/worker thread died/);
  expect(threads).toBe(1);
});
