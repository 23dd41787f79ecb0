import type { LinearOperator, StoredLevel, StoredMatrix } from '../backends/backend.js';
import { Iteration, type Method } from '../krylov/iteration.js';
import type { ComponentConstant } from '../krylov/null-space.js';
import { solve } from '../krylov/solve.js';
import type { KrylovSystem, Outcome, RightHandSide, StoppingSettings } from '../krylov/system.js';
import { IndefiniteMatrix } from '../blocks/block-inverse.js';
import { DOUBLE, SINGLE, Vector, type Precision } from '../runtime/vector.js';
import { Cycle, type CycleSettings } from './cycle.js';
import { Hierarchy, type SweepSettings } from './hierarchy.js';
import { CyclePreconditioner, type Rescaling } from './preconditioner.js';

/** One way to build a hierarchy. */
export interface LevelSource {
  /** Finest first. Called again if a cycle in double precision is needed. */
  levels(): readonly StoredLevel[];
  readonly settings: CycleSettings & SweepSettings;
}

/** A source that may give a better cycle. Both are tried on the right-hand side `trial`. */
export interface Rival extends LevelSource {
  readonly trial: Float64Array;
}

export interface LinearSystem extends KrylovSystem {
  /** The matrix for CG, if it is not that of the finest level. */
  readonly matrix?: LinearOperator;
  readonly source: LevelSource;
  readonly rival?: Rival;
  /** Tried if the iteration stalls even in double precision. */
  readonly fallback?: () => LevelSource;
}

export interface IterationSettings extends CycleSettings, SweepSettings, StoppingSettings {
  readonly method: Method;
  readonly precision: Precision;
}

/** Multigrid and CG on one matrix, set up once. It knows no mesh. */
export class LinearSolver {
  readonly iteration: Iteration;
  private readonly work: Vector;
  private readonly singular: readonly ComponentConstant[];
  /** Whether a stall or a breakdown has changed the cycle. */
  hasStalled = false;
  private source: LevelSource;
  private fallback?: () => LevelSource;
  private current: CyclePreconditioner;
  private rescaling?: Rescaling;
  private inDoubles?: CyclePreconditioner;

  /** Plain CG gets a hierarchy too, since the stopping test estimates errors by a cycle. */
  constructor(
    private readonly system: LinearSystem,
    private readonly settings: IterationSettings,
  ) {
    const { nullSpace, weak, scaling, rival } = system;
    this.work = new Vector(system.heap, system.unknowns);
    this.singular = [...nullSpace, ...(weak?.parts.map(({ constant }) => constant) ?? [])];
    ({ source: this.source, fallback: this.fallback } = system);
    let matrix = system.matrix!;
    this.current = rival
      ? this.betterCycle(rival)
      : this.build(this.source, settings.precision, (finest) => {
          matrix ??= finest.exact();
        });
    matrix = scaling?.wrap(matrix) ?? matrix;
    this.iteration = new Iteration(
      this.work,
      weak?.eliminatedFrom(matrix) ?? matrix,
      this.current,
      this.singular,
      settings.method,
      scaling,
    );
  }

  /** Absent for plain CG. */
  get hierarchy(): Hierarchy | undefined {
    return this.settings.method === 'cg' ? undefined : this.current.cycle.hierarchy;
  }

  /** The cycle in double precision. Asking for it does not change the one that `solve` uses. */
  get doubleCycle(): CyclePreconditioner {
    if (this.inDoubles) return this.inDoubles;
    this.inDoubles = this.current.z.precision === DOUBLE ? this.current : this.build(this.source, DOUBLE);
    if (this.rescaling) this.inDoubles.rescale(this.rescaling);
    return this.inDoubles;
  }

  /** Keeps the cycle for a new matrix with the same null space. */
  replaceMatrix(matrix: LinearOperator, rescaling: Rescaling, fallback: () => LevelSource): void {
    this.iteration.matrix = matrix;
    for (const cycle of [this.current, this.inDoubles]) cycle?.rescale(rescaling);
    this.rescaling = rescaling;
    this.fallback = fallback;
  }

  /** Solves into `iteration.x`, starting from it if `warm`. `iteration.r` holds the right-hand side. */
  solve(b: RightHandSide, warm: boolean): Outcome {
    return solve(this.system, this.iteration, b, warm, this.settings, (breakdown) => {
      const { current: stale, fallback } = this;
      const isSingle = stale.z.precision === SINGLE;
      if (!isSingle && !fallback) {
        if (breakdown !== 'cycle not positive definite' || !stale.cycle.dropRepeats()) return undefined;
        this.hasStalled = true;
        return 'The W-cycle broke down and was replaced by a V-cycle.';
      }
      this.iteration.preconditioner = this.current = isSingle
        ? this.doubleCycle
        : this.build(fallback!(), DOUBLE);
      this.hasStalled = true;
      if (stale !== this.inDoubles) stale.free();
      if (isSingle) return 'The single-precision cycle stalled and was rebuilt in double precision.';
      this.fallback = undefined;
      return 'The cycle stalled and was rebuilt on other levels.';
    });
  }

  private build(
    source: LevelSource,
    precision: Precision,
    onFinest: (matrix: StoredMatrix) => void = () => {},
  ): CyclePreconditioner {
    const { work } = this;
    const { settings } = source;
    const anchors = this.singular.flatMap((constant) => constant.anchors);
    const hierarchy = work.heap.scope(() => {
      const levels = source.levels();
      onFinest(levels[0].forIteration ?? levels[0].matrix);
      return new Hierarchy(levels, anchors, precision, settings, work);
    });
    return new CyclePreconditioner(new Cycle(hierarchy, settings), work);
  }

  /** The cycle with which one step of CG, on a smooth b, takes more energy from the error. */
  private betterCycle(rival: Rival): CyclePreconditioner {
    const challenger = this.build(rival, DOUBLE);
    const [b, z] = [0, 1].map(() => new Vector(this.work.heap, this.work.length));
    b.doubles.set(rival.trial);
    const gain = (cycle: CyclePreconditioner): number => {
      z.combine(cycle.apply(b, b.norm()), cycle.z, 0);
      this.work.clearPadding();
      this.system.matrix!.multiply(z, this.work);
      return b.dot(z) ** 2 / Math.abs(z.dot(this.work)) || 0;
    };
    let usual: CyclePreconditioner | undefined;
    try {
      usual = this.work.heap.ranks.attempt(() => this.build(this.source, this.settings.precision));
    } catch (error) {
      if (!(error instanceof IndefiniteMatrix)) throw error;
    }
    const kept = usual && gain(usual) >= gain(challenger) ? usual : challenger;
    if (kept === challenger) this.source = rival;
    (kept === usual ? challenger : usual)?.free();
    z.free();
    b.free();
    return kept;
  }
}
