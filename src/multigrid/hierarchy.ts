import type { Anchor, CompiledOperator, ExactSolver, Smoothable, StoredLevel } from '../backends/backend.js';
import { Vector, type Precision } from '../runtime/vector.js';

/** A level above the bottom, ready for cycles. */
export interface CompiledLevel {
  readonly matrix: Smoothable;
  readonly sweeps: number;
  readonly interpolation: CompiledOperator;
  readonly restriction: CompiledOperator;
  /** Needed only for a moment, so all levels share its memory. */
  readonly residual: Vector;
  /** The correction equation on the next level. */
  readonly coarseX: Vector;
  readonly coarseB: Vector;
}

export interface SweepSettings {
  /** ν, before and again after the coarse correction: on the finest level, and below it. */
  readonly sweeps: number;
  readonly coarseSweeps: number;
}

export interface LevelSummary {
  elements: number;
  blockSize: number;
  unknowns: number;
  distinctRows: number;
  form: string;
}

/** Every level's operators, compiled in one precision. */
export class Hierarchy {
  readonly levels: CompiledLevel[] = [];
  readonly bottom: ExactSolver;
  readonly summary: LevelSummary[];
  /** C and Cᵀ, if the levels are those of Cᵀ A C. */
  readonly substitution?: Pick<CompiledLevel, 'interpolation' | 'restriction'>;
  /** The levels hold scale · A, whose entries are about 1 whatever the units. */
  readonly scale: number;
  /** A level that has moved to fewer ranks may be too large for the shared residual. */
  private readonly residuals: Vector[] = [];

  constructor(
    stored: readonly StoredLevel[],
    anchors: readonly Anchor[],
    readonly precision: Precision,
    settings: SweepSettings,
    work: Vector,
  ) {
    const scale = (this.scale = 1 / (stored[0].matrix.magnitude() || 1));
    const { substitution } = stored[0];
    if (substitution) {
      this.substitution = substitution.compile(precision);
      anchors = substitution.restrict(anchors);
    }
    for (const [depth, { matrix, transfer }] of stored.entries()) {
      if (!transfer) break;
      const sweeps = stored[depth].sweeps ?? (depth === 0 ? settings.sweeps : settings.coarseSweeps);
      const coarse = stored[depth + 1].matrix.unknowns;
      const fits = matrix.unknowns <= work.length;
      if (!fits) this.residuals.push(new Vector(work.heap, matrix.unknowns, precision));
      this.levels.push({
        matrix: matrix.smoothable({ precision, scale, sweeps, anchors }),
        sweeps,
        ...transfer.compile(precision),
        residual: fits ? work.alias(matrix.unknowns, precision) : this.residuals.at(-1)!,
        coarseX: new Vector(work.heap, coarse, precision),
        coarseB: new Vector(work.heap, coarse, precision),
      });
      anchors = transfer.restrict(anchors);
    }
    this.bottom = stored.at(-1)!.matrix.factorised!({ precision, scale, sweeps: 0, anchors });
    this.summary = stored.map(
      ({ matrix: { elements, blockSize, distinctRows, total = elements } }, depth) => {
        const form = this.levels[depth]?.matrix.form ?? 'direct solve';
        return { elements: total, blockSize, unknowns: total * blockSize, distinctRows, form };
      },
    );
  }

  free(): void {
    for (const { matrix, interpolation, restriction, coarseX, coarseB } of this.levels) {
      for (const part of [matrix, interpolation, restriction, coarseX, coarseB]) part.free();
    }
    for (const part of [this.bottom, ...this.residuals, ...Object.values(this.substitution ?? {})])
      part.free();
  }
}
