import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TaskBoard } from '../../src/wasm/task-board.js';

const GRAPH = 64;
const memory = new WebAssembly.Memory({ initial: 1 });
const i32 = new Int32Array(memory.buffer);
const seat = (thread, dot64) => ({ thread, memory, kernels: { dot64 } });

function writeGraph(tasks, edges) {
  const lists = Array.from({ length: tasks }, (_, task) => [
    ...new Set(edges.flatMap(([a, b]) => (a === task ? [b] : b === task ? [a] : []))),
  ]);
  const starts = [tasks + 1];
  for (const list of lists) starts.push(starts.at(-1) + list.length);
  i32.set([...starts, ...lists.flat()], GRAPH / 4);
}

test('neighbours take turns, whichever tasks another thread runs meanwhile', () => {
  const tasks = 7;
  const task = fc.nat(tasks - 1);
  const edges = fc.array(
    fc.tuple(task, task).filter(([a, b]) => a !== b),
    { maxLength: 12 },
  );
  const property = fc.property(
    edges,
    fc.integer({ min: 1, max: 3 }),
    fc.boolean(),
    fc.nat(6),
    (edges, rounds, backward, slow) => {
      writeGraph(tasks, edges);
      const board = new TaskBoard();
      const done = new Array(tasks).fill(0);
      let started = 0;
      function kernel(begin, _end, thread, round) {
        expect(round).toBe(done[begin]);
        for (const [a, b] of edges.flatMap((edge) => [edge, edge.toReversed()]))
          if (a === begin) expect(done[b]).toBe(round + Number(b < a !== backward));
        if (thread === 0 && started++ === slow) board.visit(1, seat(1, kernel));
        done[begin]++;
      }
      const ends = done.map((_, index) => index + 1);
      board.post(1, i32, 2, { kernel: 'dot64', ends, args: [], turns: { graph: GRAPH, rounds, backward } });
      board.work(seat(0, kernel));
      expect([board.isOver, board.hasFailed]).toEqual([true, false]);
      expect(done).toEqual(done.map(() => rounds));
    },
  );
  fc.assert(property, { seed: 1 });
});

test('results are summed in the order of the tasks, whoever ran them', () => {
  const values = [1e16, 1, -1e16, 1];
  for (const thread of [0, 1]) {
    const board = new TaskBoard();
    board.post(1, i32, 2, { kernel: 'dot64', ends: [1, 2, 3, 4], args: [] });
    board.work(seat(thread, (begin) => values[begin]));
    expect(board.sumOfResults()).toBe(1);
  }
});

test('a worker leaves a job on another heap alone, and reports a kernel that fails', () => {
  const board = new TaskBoard();
  const failing = seat(1, () => {
    throw new Error('trap');
  });
  board.post(1, i32, 2, { kernel: 'dot64', ends: [1, 2], args: [] });
  expect([board.visit(2, failing), board.hasFailed, board.isOver]).toEqual([false, false, false]);
  expect([board.visit(1, failing), board.hasFailed, board.isOver]).toEqual([false, true, true]);
});
