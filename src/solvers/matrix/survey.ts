import type { BlockMatrix } from '../../blocks/block-matrix.js';
import type { Address } from '../../runtime/kernels.js';
import { readInteger } from '../../runtime/records.js';
import { Workspace } from '../../runtime/workspace.js';

export interface Survey {
  readonly diagonal: Float64Array;
  /** The connected component of each element, from 1 on. */
  readonly components: Int32Array;
  readonly componentCount: number;
}

/** Numbers the sets of assembly/foreign/survey.ts from 1 on. With `weights`, members that weigh nothing get a 0. */
export function labelSets(
  work: Workspace,
  members: number,
  parents: Address,
  weights: Address = 0,
): { labels: Address; count: number } {
  const [labels, count] = [4 * members, 4].map((bytes) => work.allocate(bytes, true));
  work.run(members, (begin, end) => work.heap.kernels.labelSets(begin, end, parents, weights, labels, count));
  return { labels, count: readInteger(work.heap, count) };
}

export function survey({ store: { heap }, shape: { rows, rowSize }, pattern }: BlockMatrix): Survey {
  return Workspace.during(heap, (work) => {
    const [diagonal, parents] = [8 * rows * rowSize, 4 * rows].map((bytes) => work.allocate(bytes, true));
    work.run(rows, (begin, end) => heap.kernels.surveyRows(begin, end, pattern, rowSize, diagonal, parents));
    const { labels, count } = labelSets(work, rows, parents);
    return {
      diagonal: heap.doubles(diagonal, rows * rowSize).slice(),
      components: heap.words(labels, rows).slice(),
      componentCount: count,
    };
  });
}
