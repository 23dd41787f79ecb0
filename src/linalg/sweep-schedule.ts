// The order in which Gauss–Seidel visits rows. Any order is a valid smoother, as long as the backward pass reverses it.
import type { Address } from '../wasm/kernels.js';
import type { DenseArena } from './dense-arena.js';
import type { Heap } from '../wasm/heap.js';
import type { StencilMatrix } from './stencil-matrix.js';

/** Rows [begin, end). `untouched` says that, starting from zero, all their upper neighbours are still zero. */
type Run = [begin: number, end: number, untouched: number];

/** A list of runs for each thread. No thread writes a row that another reads. */
export interface Phase {
  /** The Share records of assembly/rows.ts. */
  readonly address: Address;
  readonly shares: number;
}

/** The ends of `parts` consecutive ranges of rows with equal work. */
export function balancedEnds(matrix: StencilMatrix, work: Float64Array, parts: number): number[] {
  const { rows } = matrix.shape;
  let total = 0;
  for (let row = 0; parts > 1 && row < rows; row++) total += work[matrix.stencilOf(row)];
  const ends = [];
  for (let row = 0, done = 0; ends.length < parts - 1;) {
    if (row === rows || done >= (total * (ends.length + 1)) / parts) ends.push(row);
    else done += work[matrix.stencilOf(row++)];
  }
  return [...ends, rows];
}

/**
 * Three groups, each with runs for every part: rows with no neighbour in an earlier part; rows whose neighbours
 * there are all of that first group; and the rest, for one thread.
 */
function separate(matrix: StencilMatrix, ends: readonly number[]): Run[][][] {
  const groups = [0, 1, 2].map(() => ends.map((): Run[] => []));
  groups[0][0].push([0, ends[0], 1]);
  const { rowStart, terms } = matrix.stencils;
  const groupOf = new Uint8Array(ends.length > 1 ? matrix.shape.rows : 0);
  for (let part = 1; part < ends.length; part++) {
    for (let row = ends[part - 1]; row < ends[part]; row++) {
      const stencil = matrix.stencilOf(row);
      let group = 0;
      for (let at = rowStart[stencil]; at < rowStart[stencil + 1]; at++) {
        if (row + terms.column[at] < ends[part - 1])
          group = Math.max(group, groupOf[row + terms.column[at]] === 0 ? 1 : 2);
      }
      const runs = groups[(groupOf[row] = group)][group === 2 ? 0 : part];
      if (runs.at(-1)?.[1] === row) runs[runs.length - 1][1]++;
      else runs.push([row, row + 1, Number(group === 0)]);
    }
  }
  return groups.filter((group) => group.some((runs) => runs.length > 0));
}

const again = ([begin, end]: Run): Run => [begin, end, 0];

function writePhase(heap: Heap, arena: DenseArena, shares: readonly Run[][]): Phase {
  const address = arena.allocate(8 * shares.length);
  shares.forEach((runs, share) => {
    const list = arena.allocate(12 * runs.length);
    heap.i32.set(runs.flat(), list / 4);
    heap.i32.set([list, runs.length], address / 4 + 2 * share);
  });
  return { address, shares: shares.findLastIndex((runs) => runs.length > 0) + 1 };
}

/** The phases of `sweeps` forward sweeps.  */
export function sweepPhases(
  matrix: StencilMatrix,
  arena: DenseArena,
  ends: readonly number[],
  sweeps: number,
): Phase[] {
  const write = (shares: readonly Run[][]): Phase => writePhase(matrix.stencils.store.heap, arena, shares);
  const groups = separate(matrix, ends);

  const later = sweeps > 1 ? groups.map((group) => write(group.map((runs) => runs.map(again)))) : [];
  return [...groups.map(write), ...Array.from({ length: sweeps - 1 }, () => later).flat()];
}
