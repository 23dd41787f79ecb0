import { Operator } from '../linalg/operator.js';
import type { StencilMatrix } from '../linalg/stencil-matrix.js';
import { DOUBLE, SINGLE, Vector, type Precision } from '../linalg/vector.js';
import type { Heap } from '../wasm/heap.js';
import { Cycle, type CycleSettings } from './cycle.js';
import { Hierarchy, type SweepSettings } from './hierarchy.js';
import { Iteration, type Breakdown, type LinearOperator } from './iteration.js';
import type { LevelMatrices } from './levels.js';
import type { ComponentConstant } from './null-space.js';
import { Preconditioner } from './preconditioner.js';

/** For a matrix whose rows differ in size by orders of magnitude. */
export interface Scaling {
  readonly norm: (r: Vector) => number;
  /** A more accurate product. */
  readonly wrap: (matrix: LinearOperator) => LinearOperator;
  /** The factor by which the tolerance must fall for the small parts of x to be accurate too. */
  readonly tightening: (x: Vector) => number;
}

export interface LinearSystem {
  readonly scaling?: Scaling;
  /** The matrix for CG, if it is not that of the finest level. */
  readonly matrix?: LinearOperator;
  readonly heap: Heap;
  readonly unknowns: number;
  readonly nullSpace: readonly ComponentConstant[];
  /** Finest first. Called again if the cycle must be rebuilt in double precision. */
  levels(): Iterable<LevelMatrices>;
}

export interface IterationSettings extends CycleSettings, SweepSettings {
  readonly method: 'mgpcg' | 'multigrid' | 'cg';
  readonly precision: Precision;
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly onIteration?: (iteration: number, residual: number) => void;
}

export interface Outcome {
  iterations: number;
  residual: number;
  history: number[];
  stop: 'tolerance' | 'round-off' | 'max-iterations' | 'breakdown';
  breakdown?: Breakdown;
  warnings: string[];
}

/** The recurrence says nothing about the true residual below this. */
const LEAST_TARGET = 1e-14;
/** A true residual within this multiple of the rounding floor cannot be improved; within the wider one, if a restart failed to. */
const FLOOR_MARGIN = 3;
const STALLED_FLOOR_MARGIN = 300;
/** Past this, rounding has swamped the right-hand side, and x is no solution. */
const WORST_ROUND_OFF = 1e-3;
/** Single precision has stalled if this many iterations gain less than a factor of 10. */
const STALL_WINDOW = 12;

/** Multigrid and CG on one matrix, set up once. It knows no mesh. */
export class LinearSolver {
  readonly iteration: Iteration;
  private readonly work: Vector;

  constructor(
    private readonly system: LinearSystem,
    private readonly settings: IterationSettings,
  ) {
    this.work = new Vector(system.heap, system.unknowns);
    let matrix = system.matrix!;
    const keepFinest = (finest: StencilMatrix): void =>
      void (matrix ??= new Operator(finest, { symmetric: true }));
    let preconditioner: Preconditioner | undefined;
    if (settings.method === 'cg') {
      const [finest] = system.levels();
      keepFinest(finest.matrix);
    } else preconditioner = this.buildPreconditioner(settings.precision, keepFinest);
    this.iteration = new Iteration(
      this.work,
      system.scaling?.wrap(matrix) ?? matrix,
      system.nullSpace,
      settings.method !== 'multigrid',
      system.scaling?.norm,
    );
    this.iteration.preconditioner = preconditioner;
  }

  get hierarchy(): Hierarchy | undefined {
    return this.iteration.preconditioner?.cycle.hierarchy;
  }

  /** Solves into `iteration.x`, starting from it if `warm`. `iteration.r` holds the right-hand side, and b a copy. */
  solve(b: Float64Array, warm: boolean): Outcome {
    const { x, r } = this.iteration;
    const size = r.sumOfMagnitudes();
    if (!warm || size === 0) x.clear();
    if (size === 0) return { iterations: 0, residual: 0, history: [0], stop: 'tolerance', warnings: [] };
    // A power of two changes no digit, and keeps the squares of any units within range.
    const unit = 2 ** Math.max(-1000, Math.min(1000, Math.round(Math.log2(size))));
    r.scale(1 / unit);
    const reloadRightHandSide = (): void => {
      r.doubles.set(b);
      r.scale(1 / unit);
    };
    if (warm) x.scale(1 / unit);
    if (warm) for (const constant of this.system.nullSpace) constant.removeFrom(x, 'mass');
    const outcome = this.iterate(reloadRightHandSide, warm);
    x.scale(unit);
    return outcome;
  }

  /** Rebuilds a single-precision cycle in double precision. Returns false if there is none. */
  useDoublePrecision(): boolean {
    if (this.hierarchy?.precision !== SINGLE) return false;
    const stale = this.iteration.preconditioner!;
    this.iteration.preconditioner = this.buildPreconditioner(DOUBLE, () => {});
    stale.free();
    return true;
  }

  private buildPreconditioner(
    precision: Precision,
    onFinest: (matrix: StencilMatrix) => void,
  ): Preconditioner {
    const { nullSpace } = this.system;
    const hierarchy = new Hierarchy(
      this.system.levels(),
      nullSpace.map(({ anchor }) => anchor),
      precision,
      this.settings,
      this.work,
      onFinest,
    );
    return new Preconditioner(new Cycle(hierarchy, this.settings), this.work);
  }

  /** Steps until the recurrence meets its target, then judges by the true residual, and restarts from that if need be. */
  private iterate(reloadRightHandSide: () => void, warm: boolean): Outcome {
    const { iteration } = this;
    const { tolerance, maxIterations } = this.settings;
    const norm = iteration.norm(iteration.r);
    let residual = iteration.restart(!warm) / norm;
    const outcome: Outcome = {
      iterations: 0,
      residual,
      history: [residual],
      stop: 'tolerance',
      warnings: [],
    };
    for (let previous = Infinity; !(residual <= tolerance);) {
      const floor = warm || outcome.iterations > 0 ? iteration.roundingFloor() / norm : 0;
      const margin = residual > previous / 2 ? STALLED_FLOOR_MARGIN : FLOOR_MARGIN;
      if (residual <= Math.min(margin * Math.max(floor, Number.EPSILON / 2), WORST_ROUND_OFF))
        return { ...outcome, stop: 'round-off' };
      if (outcome.breakdown) return { ...outcome, stop: 'breakdown' };
      if (outcome.iterations >= maxIterations) return { ...outcome, stop: 'max-iterations' };
      const target =
        outcome.iterations === 0
          ? Math.max(tolerance, LEAST_TARGET * Math.max(1, residual))
          : Math.min(Math.max(tolerance, floor), residual / 2) / 2;
      this.descendTo(Math.min(target, residual / 4), norm, outcome);
      const tighter = tolerance * (this.system.scaling?.tightening(iteration.x) ?? 1);
      if (previous === Infinity && tighter < tolerance && !outcome.breakdown)
        this.descendTo(Math.max(tighter, LEAST_TARGET / 10), norm, outcome);
      for (const constant of this.system.nullSpace) constant.removeFrom(iteration.x, 'mass');
      reloadRightHandSide();
      previous = residual;
      outcome.residual = residual = iteration.restart() / norm;
    }
    return outcome;
  }

  private descendTo(target: number, norm: number, outcome: Outcome): void {
    const { iteration } = this;
    const { maxIterations, onIteration, method } = this.settings;
    const { history } = outcome;
    for (let steps = 1; iteration.residual > target * norm && outcome.iterations < maxIterations; steps++) {
      outcome.breakdown = iteration.step();
      const residual = iteration.residual / norm;
      if (!outcome.breakdown) {
        history.push(residual);
        outcome.iterations++;
        onIteration?.(outcome.iterations, residual);
      }
      const stalled =
        method === 'mgpcg' &&
        steps > 2 * STALL_WINDOW &&
        residual > history[outcome.iterations - STALL_WINDOW] / 10;
      if ((outcome.breakdown || stalled) && this.useDoublePrecision()) {
        outcome.warnings.push('The single-precision cycle stalled and was rebuilt in double precision.');
        outcome.breakdown = undefined;
        return;
      }
      if (outcome.breakdown) return;
    }
  }
}
