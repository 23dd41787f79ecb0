// The order of a sweep across the ranks. A row that reads a lower rank's waits for it, so no two rows that are coupled are swept
// at once. That makes it a true Gauss–Seidel sweep, which converges as it does on one rank.
import type { StoredMatrix } from '../../backends/backend.js';
import type { Layout } from '../layout.js';
import { linksOf, NOBODY, Route } from '../route.js';

export interface Border {
  /** To the ghosts that owned rows read. */
  readonly reads: Route;
  /** As in `CompileSettings`. */
  readonly stages: Int32Array;
  /** The further stage of those rows of the first that read a later row of another stage. They go straight after the rest. */
  readonly late: number;
  /** The part of `reads` that each stage changes. */
  readonly afterStage: readonly Route[];
}

export function borderOf(matrix: StoredMatrix, layout: Layout): Border {
  const { world, count, owns, owners } = layout;
  // The matrix is symmetric, so a row that reads a ghost is itself a ghost elsewhere.
  const candidates = new Uint8Array(count);
  for (const { elements } of layout.halo.sends) for (const element of elements) candidates[element] = 1;
  const isRead = new Uint8Array(count);
  const [waits, pairs]: number[][] = [[], []];
  if (layout.halo.sends.length > 0) {
    matrix.forEachRead((row, column) => {
      if (!owns[row]) return;
      if (!owns[column] || column < row) pairs.push(row, column);
      if (owns[column]) return;
      if (owners[column] === NOBODY) throw new Error('an owned row reads an element that no rank sends');
      isRead[column] = 1;
      if (owners[column] < world.rank) waits.push(row, column);
    }, candidates);
  }
  const ghosts = linksOf(count, (element) => (isRead[element] ? owners[element] : NOBODY));
  const reads = Route.asking(world, ghosts, (ghost) => layout.indexOf(ghost));

  const stage = new Int32Array(count).fill(1);
  for (let hasChanged = true; world.any(hasChanged);) {
    reads.copy(stage, stage, 1);
    hasChanged = false;
    for (let at = 0; at < waits.length; at += 2) {
      if (stage[waits[at]] > stage[waits[at + 1]]) continue;
      stage[waits[at]] = stage[waits[at + 1]] + 1;
      hasChanged = true;
    }
  }
  const stages = new Int32Array(count);
  let last = 1;
  for (let element = 0; element < count; element++) {
    stages[element] = owns[element] * stage[element];
    last = Math.max(last, stage[element]);
  }
  for (let at = 0; at < pairs.length; at += 2) {
    const [first, second] = [Math.min(pairs[at], pairs[at + 1]), Math.max(pairs[at], pairs[at + 1])];
    if (stages[first] === 1 && stage[second] > 1) stages[first] = last + 1;
  }
  return {
    reads,
    late: last + 1,
    stages,
    afterStage: Array.from({ length: last }, (_, index) =>
      reads.filtered((element) => stage[element] === index + 1),
    ),
  };
}
