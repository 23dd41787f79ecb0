// Whether a cycle still serves once the matrix has changed, as it does from one step of a time loop to the next.
import type { LinearOperator } from '../../backends/backend.js';
import type { CsrMatrix } from '../../blocks/csr.js';
import type { LinearSolver } from '../../multigrid/linear-solver.js';
import type { Rescaling } from '../../multigrid/preconditioner.js';
import { sampledStarts } from './block-size.js';
import type { Blocking } from './blocking.js';
import { entryOf } from './sparse-input.js';

/** The ratios of new energies to old ones may differ by this factor. That costs about two iterations. */
const MOST_SPREAD = 1.27;
/** A scaling's errors are greater on rougher vectors, so the smooth one must show next to none. */
const MOST_SCALING_ERROR = 0.05;
/** No scaling is tried beyond these: in all, and from one element to the next. */
const MOST_SMOOTH_SPREAD = 30;
const MOST_STEP = 1.06;

/** The middle of some ratios, or 0 if they are too far apart. Those of empty slots are not numbers. */
function middleOf(most: number, ...lists: ArrayLike<number>[]): number {
  let [least, greatest] = [Infinity, 0];
  for (const ratios of lists) {
    for (let at = 0; at < ratios.length; at++) {
      if (ratios[at] < least) least = ratios[at];
      if (ratios[at] > greatest) greatest = ratios[at];
    }
  }
  return greatest <= most * least ? (least + greatest) / 2 : 0;
}

/** Compares matrices with the one for which a cycle was built: by each unknown alone, and by one smooth vector. */
export class Drift {
  private smooth?: Float64Array;
  private firstEnergy = 0;

  constructor(
    private readonly solver: LinearSolver,
    private readonly diagonal: Float64Array,
  ) {}

  /** From a sample, so that a matrix that is far off need not be read twice. */
  maybeSmall(matrix: CsrMatrix, { unknownAt, size }: Blocking): boolean {
    const ratioAt = (slot: number): number =>
      Math.abs(entryOf(matrix, unknownAt[slot], unknownAt[slot])) / this.diagonal[slot];
    const slots = sampledStarts(unknownAt.length, 1);
    // The next element is mostly a neighbour.
    const steep = slots.filter((slot) => !middleOf(MOST_STEP, [slot, slot + size].map(ratioAt)));
    return (
      middleOf(steep.length > slots.length / 10 ? MOST_SPREAD : MOST_SMOOTH_SPREAD, slots.map(ratioAt)) > 0
    );
  }

  /** What makes the cycle fit a new matrix, if anything does. A μ that changes smoothly acts much like a scaling of the unknowns. */
  rescalingFor(operator: LinearOperator, diagonal: Float64Array): Rescaling | undefined {
    const { iteration } = this.solver;
    const { length } = diagonal;
    const [ratios, left, ones] = [0, 1, 2].map(() => new Float64Array(length).fill(1));
    if (!this.smooth) {
      // Slots are in order of position, so this varies slowly, yet lies in no null space.
      iteration.r.doubles.set(this.diagonal.map((entry, slot) => entry && slot));
      this.smooth = iteration.correctionFor(iteration.r).doubles.slice();
      this.firstEnergy = this.energy(iteration.matrix, ones);
    }
    for (let slot = 0; slot < length; slot++) ratios[slot] = diagonal[slot] / this.diagonal[slot];
    const unit = middleOf(MOST_SMOOTH_SPREAD, ratios);
    for (const scales of unit ? [this.continuousScales(ratios, unit) ?? ones, ones] : []) {
      for (let slot = 0; slot < length; slot++) left[slot] = ratios[slot] * scales[slot] * scales[slot];
      const smooth = this.energy(operator, scales) / this.firstEnergy || 0;
      const factor = middleOf(MOST_SPREAD, left, [smooth]);
      if (factor > 0 && (scales === ones || Math.abs(smooth / unit - 1) < MOST_SCALING_ERROR))
        return { factor, scales };
    }
    return undefined;
  }

  /** √(unit / ratios), averaged through the next level. A penalty would magnify any jump in them. */
  private continuousScales(ratios: Float64Array, unit: number): Float64Array | undefined {
    const [level] = this.solver.hierarchy?.levels ?? [];
    if (!level) return undefined;
    const { residual, restriction, interpolation, coarseB } = level;
    const [weights, scales] = [0, 1].map((isScale) => {
      const { values } = residual;
      for (let slot = 0; slot < values.length; slot++)
        values[slot] = (isScale ? Math.sqrt(unit / ratios[slot]) : Math.sign(ratios[slot])) || 0;
      restriction.multiply(residual, coarseB);
      interpolation.multiply(coarseB, residual);
      return new Float64Array(values);
    });
    for (let slot = 0; slot < scales.length; slot++) scales[slot] = scales[slot] / weights[slot] || 0;
    return scales;
  }

  private energy(operator: LinearOperator, scales: Float64Array): number {
    const { p, spare } = this.solver.iteration;
    const { doubles } = p;
    for (let slot = 0; slot < scales.length; slot++) doubles[slot] = scales[slot] * this.smooth![slot];
    operator.multiply(p, spare);
    return spare.dot(p);
  }
}
