import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Box, makeGrid } from '../../src/mesh/grid.js';
import { Tree } from '../../src/mesh/tree.js';
import { balanced } from '../../src/mpi/mesh/balance.js';
import { ownTree } from '../../src/mpi/mesh/own-tree.js';
import { evenCuts, leaderOf, Partition, roundest } from '../../src/mpi/partition.js';
import { refine } from '../../src/mesh/refinement.js';
import { ALONE } from '../../src/runtime/ranks.js';
import { CheckedField } from '../../src/validation/field.js';

const RUNS = { seed: 17, numRuns: 60 };
const gridOf = (cells, periodic = []) =>
  makeGrid(
    cells,
    [],
    cells.map((count) => 1 / count),
    periodic,
  );
const boxesOf = (tree) => Array.from({ length: tree.count }, (_, cell) => tree.box(cell, new Box()));
const cellsOf = (most) => fc.array(fc.integer({ min: 1, max: most }), { minLength: 2, maxLength: 3 });

test('after any number of cuts, each cell lies in the box of its owner, who leads the rank that had it', () => {
  fc.assert(
    fc.property(cellsOf(7), fc.integer({ min: 1, max: 20 }), fc.nat(5), (cells, ranks, depth) => {
      const grid = gridOf(cells);
      const partition = Partition.of(grid, ranks, evenCuts(cells.length), undefined);
      const boxes = Array.from({ length: ranks }, (_, rank) => partition.boxOf(rank, depth));
      for (const { lower } of boxesOf(new Tree(grid))) {
        const holders = boxes.flatMap((box, rank) =>
          box && lower.every((at, axis) => box.lower[axis] <= at && at < box.upper[axis]) ? rank : [],
        );
        expect(holders).toEqual([partition.ownerAt(lower, depth)]);
        expect(holders[0]).toBe(leaderOf(partition.ownerAt(lower), ranks, depth));
      }
    }),
    RUNS,
  );
});

test('cuts fall on the roundest number in reach', () => {
  expect(
    [
      [62, 65],
      [64, 67],
      [0.2, 0.3],
      [4, 5],
    ].map(([low, high]) => roundest(low, high)),
  ).toEqual([64, 66, 0.25, 5]);
});

/** A world in which the other ranks' samples are found in turn. */
function partitionOn(size, recipe) {
  const parts = [];
  for (let rank = 0; rank < size; rank++) {
    const { partition } = balanced({ rank, size, gather: (part) => (parts.push(part), parts) }, recipe);
    if (rank === size - 1) return partition;
  }
}

test.each([2, 3, 8])('%i ranks get equal shares of the pores of a lopsided image', (size) => {
  const grid = gridOf([90, 80, 70]);
  const corners = boxesOf(new Tree(grid)).map(({ lower }) => lower);
  const voxels = Int8Array.from(corners, ([x, y, z]) => (x + 2 * y + z < 150 ? 0 : -1));
  const partition = partitionOn(size, { grid, voxels, fields: [] });
  const pores = new Array(size).fill(0);
  corners.forEach((corner, cell) => (pores[partition.ownerAt(corner)] += voxels[cell] + 1));
  expect(Math.max(...pores) / Math.min(...pores)).toBeLessThan(1.25);
});

test('the rank with the cut cells gets fewer cells', () => {
  const grid = gridOf([60, 64]);
  const fields = [-1, (x, y) => Math.hypot(x - 0.5, y - 0.2) - 0.15].map(
    (field) => new CheckedField('', field, grid),
  );
  const { upper } = partitionOn(2, { grid, fields }).boxOf(0);
  expect((upper[0] * upper[1]) / (60 * 64)).toBeLessThan(0.45);
});

test('the upper half of a ball costs more than the lower', () => {
  const grid = gridOf([56, 56, 62]);
  const fields = [new CheckedField('', (x, y, z) => Math.hypot(x - 0.5, y - 0.5, z - 0.5) - 0.45, grid)];
  const { upper } = partitionOn(2, { grid, fields }).boxOf(0);
  expect(upper[2]).toBeGreaterThan(31);
  expect(upper[2]).toBeLessThan(35);
});

test("a rank's tree has only cells of the whole tree, and all that touch its own", () => {
  const place = fc.double({ min: 0, max: 1, noNaN: true });
  fc.assert(
    fc.property(cellsOf(3), place, place, fc.boolean(), fc.nat(3), (cells, x, y, isPeriodic, rank) => {
      const grid = gridOf(
        cells,
        cells.map(() => isPeriodic),
      );
      const split = ({ lower, width }, depth) =>
        depth < 6 - cells.length &&
        Math.hypot(lower[0] - x * cells[0], lower[1] - y * cells[1]) < 1.5 * width[0];
      const partition = Partition.of(grid, 4, evenCuts(cells.length, 1 / 8), undefined);
      const held = new Set(
        boxesOf(ownTree(ALONE, grid, split, partition.boxOf(rank), 1)).map((box) => JSON.stringify(box)),
      );
      const whole = refine(grid, split, '');
      const boxes = boxesOf(whole);
      const needed = new Set();
      const isOwn = (cell) => partition.ownerAt(boxes[cell].lower) === rank;
      whole.forEachInteriorFace(
        (_, lower, upper) => (isOwn(lower) || isOwn(upper)) && needed.add(lower).add(upper),
      );
      const texts = boxes.map((box) => JSON.stringify(box));
      expect([...needed].filter((cell) => !held.has(texts[cell]))).toEqual([]);
      expect(texts.filter((text) => held.has(text))).toHaveLength(held.size);
    }),
    RUNS,
  );
});
