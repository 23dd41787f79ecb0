// Whether a cycle still serves once the matrix has changed, as it does from one step of a time loop to the next.
import type { LinearOperator } from '../../backends/backend.js';
import type { CsrMatrix } from '../../blocks/csr.js';
import type { Iteration } from '../../krylov/iteration.js';
import { Vector } from '../../runtime/vector.js';
import { sampledStarts } from './block-size.js';
import type { Blocking } from './blocking.js';
import { entryOf } from './sparse-input.js';

/** The ratios of new energies to old ones may differ by this factor. Iterations then grow by less than its root. */
const MOST_SPREAD = 1.5;

/** The middle of some ratios, or 0 if they are too far apart. Those of empty slots are not numbers. */
function middleOf(...lists: ArrayLike<number>[]): number {
  let [least, greatest] = [Infinity, 0];
  for (const ratios of lists) {
    for (let at = 0; at < ratios.length; at++) {
      if (ratios[at] < least) least = ratios[at];
      if (ratios[at] > greatest) greatest = ratios[at];
    }
  }
  return greatest <= MOST_SPREAD * least ? (least + greatest) / 2 || 0 : 0;
}

/** Compares matrices with the one for which a cycle was built: by each unknown alone, and by one smooth vector. */
export class Drift {
  private smooth?: Vector;
  private firstEnergy = 0;

  constructor(
    private readonly iteration: Iteration,
    private readonly diagonal: Float64Array,
  ) {}

  /** From a sample, so that a matrix that is far off need not be read twice. */
  maybeSmall(matrix: CsrMatrix, { unknownAt }: Blocking): boolean {
    const ratioAt = (slot: number): number =>
      Math.abs(entryOf(matrix, unknownAt[slot], unknownAt[slot])) / this.diagonal[slot];
    return middleOf(sampledStarts(unknownAt.length, 1).map(ratioAt)) > 0;
  }

  /** The multiple of the first matrix to which this one is close, or 0. */
  of(operator: LinearOperator, diagonal: Float64Array): number {
    const { iteration } = this;
    const ratios = new Float64Array(diagonal.length);
    for (let slot = 0; slot < ratios.length; slot++) ratios[slot] = diagonal[slot] / this.diagonal[slot];
    if (!this.smooth) {
      const { r } = iteration;
      const smooth = (this.smooth = new Vector(r.heap, r.length));
      // Slots are in order of position, so this varies slowly, yet lies in no null space.
      r.doubles.set(this.diagonal.map((entry, slot) => entry && slot));
      smooth.combine(1, iteration.correctionFor(r), 0);
      this.firstEnergy = this.energy(iteration.matrix);
    }
    return middleOf(ratios, [this.energy(operator) / this.firstEnergy || 0]);
  }

  private energy(operator: LinearOperator): number {
    const { spare } = this.iteration;
    operator.multiply(this.smooth!, spare);
    return spare.dot(this.smooth!);
  }
}
