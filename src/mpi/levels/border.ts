// The order of a sweep across the ranks. A row that reads a lower rank's takes its turn apart, so no two rows that are coupled
// are swept at once. That makes it a true Gauss–Seidel sweep, which converges as it does on one rank.
import type { StoredMatrix } from '../../backends/backend.js';
import type { Layout } from '../layout.js';
import { mark, NOBODY } from '../indices.js';
import { Route } from '../route.js';

export interface Border {
  /** To the ghosts that owned rows read. */
  readonly reads: Route;
  /** As in `CompileSettings`. Most rows are in the first, and those that read a lower rank's in the next ones. */
  readonly stages: Int32Array;
  /** The part of `reads` that each of those stages changes. */
  readonly afterStage: readonly Route[];
  /** The further stage of those rows of the first that read a later row of another stage. They go straight after the rest. */
  readonly late: number;
  /** The further stages of the layers behind the rows that read a lower rank's. No other rank reads them. */
  readonly behind: readonly number[];
}

/** Some stages in a row, and then an exchange. */
export interface Turn {
  readonly stages: readonly number[];
  /** The share that it takes of the relaxation weight. */
  readonly share: number;
  readonly route?: Route;
}

/** With two, a cycle converges as it does on one rank. */
const LAYERS_BEHIND = 2;

/** Each is a list of rows, with the column that the row reads after it. */
interface Couplings {
  /** To a lower rank's row. */
  readonly waits: number[];
  /** To a ghost, or from a row that takes its turn apart to an earlier one. */
  readonly pairs: number[];
}

function couplingsOf(matrix: StoredMatrix, layout: Layout): Couplings & { reads: Route } {
  const { world, count, owns, owners, halo } = layout;
  // The matrix is symmetric, so a row that reads a ghost is itself a ghost elsewhere.
  const candidates = new Uint8Array(count);
  for (const { elements } of halo.sends) mark(candidates, elements);
  const isRead = new Uint8Array(count);
  const [waits, pairs]: number[][] = [[], []];
  if (halo.sends.length > 0) {
    matrix.forEachRead((row, column) => {
      if (owns[column] || !owns[row]) return;
      pairs.push(row, column);
      if (owners[column] === NOBODY) throw new Error('an owned row reads an element that no rank sends');
      isRead[column] = 1;
      if (owners[column] < world.rank) waits.push(row, column);
    }, candidates);
  }
  const ghosts = halo.filtered((element) => isRead[element] === 1).receives;
  return { waits, pairs, reads: Route.asking(world, ghosts, (ghost) => layout.indexOf(ghost)) };
}

/** Moves layers of rows from the first stage to those `behind`. It adds their pairs, and those of the rows that wait. */
function peel(
  matrix: StoredMatrix,
  { waits, pairs }: Couplings,
  { reads, stages, behind }: Omit<Border, 'afterStage' | 'late'>,
): void {
  let front = new Uint8Array(stages.length);
  for (let at = 0; at < waits.length; at += 2) front[waits[at]] = 1;
  const isSent = new Uint8Array(stages.length);
  for (const { elements } of reads.sends) mark(isSent, elements);
  for (const layer of [...behind, 1]) {
    const next = new Uint8Array(stages.length);
    matrix.forEachRead((row, column) => {
      if (!front[row]) return;
      if (column < row) pairs.push(row, column);
      else if (stages[column] === 1 && !isSent[column]) [stages[column], next[column]] = [layer, 1];
    }, front);
    front = next;
  }
}

export function borderOf(matrix: StoredMatrix, layout: Layout): Border {
  const { reads, waits, pairs } = couplingsOf(matrix, layout);
  // Until the end, ghosts have their stages too.
  const stages = new Int32Array(layout.count).fill(1);
  for (let hasChanged = true; layout.world.any(hasChanged);) {
    reads.copy(stages, stages, 1);
    hasChanged = false;
    for (let at = 0; at < waits.length; at += 2) {
      if (stages[waits[at]] > stages[waits[at + 1]]) continue;
      stages[waits[at]] = stages[waits[at + 1]] + 1;
      hasChanged = true;
    }
  }
  const last = pairs.reduce((most, element) => Math.max(most, stages[element]), 1);
  const afterStage = Array.from({ length: last }, (_, index) =>
    reads.filtered((element) => stages[element] === index + 1),
  );
  const late = last + 1;
  // Points are not over-relaxed, and their order matters little.
  const layers = waits.length > 0 && matrix.blockSize > 1 ? LAYERS_BEHIND : 0;
  const behind = Array.from({ length: layers }, (_, layer) => late + 1 + layer);
  const own = stages.slice();
  layout.clearGhosts(own);
  if (waits.length > 0) peel(matrix, { waits, pairs }, { reads, stages: own, behind });
  for (let at = 0; at < pairs.length; at += 2) {
    const [first, second] = [Math.min(pairs[at], pairs[at + 1]), Math.max(pairs[at], pairs[at + 1])];
    if (own[first] === 1 && (stages[second] > 1 || own[second] > late)) own[first] = late;
  }
  return { reads, stages: own, afterStage, late, behind };
}

/**
 * A forward pass. One-sided fluxes need the rows in their natural order, and so a rank runs a sweep behind the one below it.
 * That would leave a step in the error at its border. So it begins one more sweep, which fades out within a few layers.
 */
export function turnsOf({ afterStage, late, behind }: Border, sweeps: number): Turn[] {
  const waiting = (share: number): Turn[] =>
    afterStage.slice(1).map((route, index) => ({ stages: [index + 2], share, route }));
  const sweep = [...waiting(1), { stages: [...behind, 1, late], share: 1, route: afterStage[0] }];
  const faded = (layer: number): number => 1 - (layer + 1) / (LAYERS_BEHIND + 2);
  return [
    ...Array.from({ length: sweeps }, () => sweep).flat(),
    ...waiting(faded(0)),
    ...behind.map((stage, layer) => ({ stages: [stage], share: faded(layer + 1) })),
  ];
}
