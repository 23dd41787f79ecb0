import type { COARSENINGS } from '../../multigrid/coarsening.js';
import type { IterationSettings } from '../../multigrid/linear-solver.js';

/** The options of a Poisson solver, checked and with every default filled in. */
export interface PoissonSettings extends IterationSettings {
  readonly coarsening: keyof typeof COARSENINGS;
  /** The degrees below the finest, in order. */
  readonly degrees: readonly number[];
  /** The steps to a coarser mesh that come before those. */
  readonly stretchedSteps: number;
  readonly coarsenMesh: boolean;
  readonly rescalePenalty: boolean;
  readonly rescaleInterface: boolean;
  readonly dense: boolean;
  /** Whether the finest level is stored as μ and σ at Gauss points. */
  readonly pointwise: boolean;
  /** Whether it is stored as one material per cell. */
  readonly cellwise: boolean;
  /** Whether a scalar problem follows the last degree, and whether that has several points along the weak axes of a cell. */
  readonly algebraic: boolean;
  readonly keepsWeakAxes: boolean;
  readonly projectIncompatible: boolean;
}
