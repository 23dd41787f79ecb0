import { DenseArena } from '../linalg/dense-arena.js';
import { DirectSolver } from '../linalg/direct-solver.js';
import { compile, Operator } from '../linalg/operator.js';
import type { StencilMatrix } from '../linalg/stencil-matrix.js';
import { Vector, type Precision } from '../linalg/vector.js';
import { isIsolated, regulariser, restrictAnchor, rowMagnitude, type Anchor } from './anchors.js';
import type { LevelMatrices } from './levels.js';

/** A level above the bottom. */
export interface Level {
  readonly matrix: Operator;
  readonly sweeps: number;
  readonly interpolation: Operator;
  readonly restriction: Operator;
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
  /** Distinct rows. */
  stencils: number;
  /** The share of rows in tensor form; absent on the bottom level. */
  tensorShare?: number;
}

/** Every level's operators, compiled in one precision. */
export class Hierarchy {
  readonly levels: Level[] = [];
  readonly bottom!: DirectSolver;
  readonly summary: LevelSummary[] = [];
  /** The levels hold scale · A, whose entries are about 1 whatever the units. */
  readonly scale: number = 1;

  /** `onFinest` sees the finest matrix before it is released. */
  constructor(
    source: Iterable<LevelMatrices>,
    anchors: readonly Anchor[],
    readonly precision: Precision,
    settings: SweepSettings,
    work: Vector,
    onFinest: (matrix: StencilMatrix) => void,
  ) {
    for (const { matrix, transfers } of source) {
      const { heap } = matrix.stencils.store;
      const { rows, rowSize } = matrix.shape;
      if (this.summary.length === 0) {
        onFinest(matrix);
        this.scale = 1 / (rowMagnitude(matrix, rows >> 1) || 1);
      }
      const arena = new DenseArena(heap);
      const summary: LevelSummary = {
        elements: rows,
        blockSize: rowSize,
        stencils: matrix.stencils.shape.rows,
      };
      this.summary.push(summary);
      if (transfers) {
        const singular = anchors.filter(({ element }) => isIsolated(matrix, element));
        const inverses = new Map(
          singular.map((anchor) => [matrix.stencilOf(anchor.element), regulariser(anchor, matrix, arena)]),
        );
        const sweeps = this.levels.length === 0 ? settings.sweeps : settings.coarseSweeps;

        const operator = new Operator(matrix, {
          precision,
          scale: this.scale,
          symmetric: true,
          inverses,
          sweeps,
        });
        summary.tensorShare = operator.tensorShare;
        anchors = anchors.map((anchor) => restrictAnchor(anchor, transfers.interpolation));
        const { columns, columnSize } = transfers.interpolation.shape;
        this.levels.push({
          matrix: operator,
          sweeps,
          interpolation: compile(transfers.interpolation, { precision }),
          restriction: compile(transfers.restriction, { precision }),
          residual: work.alias(rows * rowSize, precision),
          coarseX: new Vector(heap, columns * columnSize, precision),
          coarseB: new Vector(heap, columns * columnSize, precision),
        });
      } else {
        const regularisers = anchors.map((anchor) => ({
          row: anchor.element,
          ...regulariser(anchor, matrix, arena),
        }));
        this.bottom = new DirectSolver(matrix, regularisers, this.scale);
      }
      arena.release();
      matrix.stencils.release();
    }
  }

  free(): void {
    for (const { matrix, interpolation, restriction, coarseX, coarseB } of this.levels) {
      for (const part of [matrix, interpolation, restriction, coarseX, coarseB]) part.free();
    }
    this.bottom.free();
  }
}
