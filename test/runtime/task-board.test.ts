import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { TaskBoard } from '../../src/runtime/task-board.js';
import { Team } from '../../src/runtime/team.js';

const seat = (thread, dot64) => ({ thread, kernels: { dot64 } });

const neighboursOf = (tasks, edges) =>
  Array.from({ length: tasks }, (_, task) => [
    ...new Set(edges.flatMap(([a, b]) => (a === task ? [b] : b === task ? [a] : []))),
  ]);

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
      const neighbours = neighboursOf(tasks, edges);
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
      board.post(1, 2, { kernel: 'dot64', ends, args: [], turns: { neighbours, rounds, backward } });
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
    board.post(1, 2, { kernel: 'dot64', ends: [1, 2, 3, 4], args: [] });
    board.work(seat(thread, (begin) => values[begin]));
    expect(board.sumOfResults()).toBe(1);
  }
});

test('a worker leaves a job on another heap alone, and reports a kernel that fails', () => {
  const board = new TaskBoard();
  const failing = seat(1, () => {
    throw new Error('trap');
  });
  board.post(1, 2, { kernel: 'dot64', ends: [1, 2], args: [] });
  expect([board.visit(2, failing), board.hasFailed, board.isOver]).toEqual([false, false, false]);
  expect([board.visit(1, failing), board.hasFailed, board.isOver]).toEqual([false, true, true]);
});

test('a worker that vanishes in the middle of a task gives an error, not a hang', () => {
  let clock = 0;
  const now = vi.spyOn(performance, 'now').mockImplementation(() => (clock += 100));
  onTestFinished(() => now.mockRestore());
  const vanish = () => {
    throw new Error('gone');
  };
  const worker = {
    postMessage: ({ board }) => expect(() => new TaskBoard(board).work(seat(1, vanish))).toThrow('gone'),
    terminate: vi.fn(),
  };
  const team = new Team([worker]);
  const heap = { ...seat(0, () => 1), id: 1, scratch: [0, 0] };
  const job = { kernel: 'dot64', ends: [1, 2, 3], args: [] };
  expect(() => team.run(heap, job)).toThrow(/worker thread died/);
  expect(worker.terminate).toHaveBeenCalled();
  expect(team.run(heap, job)).toBe(3);
});
