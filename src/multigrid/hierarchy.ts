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
      anchors = anchors.map((anchor) => substitution.restrict(anchor));
    }
    for (const [depth, { matrix, transfer }] of stored.entries()) {
      if (!transfer) break;
      const sweeps = stored[depth].sweeps ?? (depth === 0 ? settings.sweeps : settings.coarseSweeps);
      const coarse = stored[depth + 1].matrix.unknowns;
      this.levels.push({
        matrix: matrix.smoothable({ precision, scale, sweeps, anchors }),
        sweeps,
        ...transfer.compile(precision),
        residual: work.alias(matrix.unknowns, precision),
        coarseX: new Vector(work.heap, coarse, precision),
        coarseB: new Vector(work.heap, coarse, precision),
      });
      anchors = anchors.map((anchor) => transfer.restrict(anchor));
    }
    this.bottom = stored.at(-1)!.matrix.factorised!({ precision, scale, sweeps: 0, anchors });
    this.summary = stored.map(({ matrix: { elements, blockSize, unknowns, distinctRows } }, depth) => {
      const form = this.levels[depth]?.matrix.form ?? 'direct solve';
      return { elements, blockSize, unknowns, distinctRows, form };
    });
  }

  free(): void {
    for (const { matrix, interpolation, restriction, coarseX, coarseB } of this.levels) {
      for (const part of [matrix, interpolation, restriction, coarseX, coarseB]) part.free();
    }
    for (const part of [this.bottom, ...Object.values(this.substitution ?? {})]) part.free();
  }
}
