import type { BlockMatrix } from '../blocks/block-matrix.js';
import { denseAddress } from '../blocks/block-store.js';
import { MatrixBuilder, storedLength } from '../blocks/matrix-builder.js';
import { Box } from '../mesh/grid.js';
import type { Address } from '../runtime/kernels.js';
import { BlockIntegrals, type Integrand } from './block-integrals.js';
import type { ElementBases } from './element-bases.js';
import type { TensorRules } from './tensor-rules.js';

/** A builder that also takes integrals, with a row per test function and a column per trial function. Use it within one scope. */
export class FormBuilder extends MatrixBuilder {
  private readonly blocks = new Map<number, Address>();
  private readonly box = new Box();
  private pending?: BlockIntegrals;

  constructor(
    private readonly tests: ElementBases,
    private readonly trials = tests,
    capacity?: number,
    /** Whether cut elements need only their first trial function, which is 1. */
    private readonly onConstants = false,
  ) {
    const { columns, columnSize } = trials.space.shape;
    super(tests.store, { ...tests.space.shape, columns, columnSize }, capacity);
  }

  get integrals(): BlockIntegrals {
    return (this.pending ??= new BlockIntegrals(this.store.heap, this.tests.space));
  }

  get rules(): TensorRules {
    return this.integrals.rules;
  }

  /** All the integrals of one pair of elements share a dense block. */
  addIntegral(row: number, column: number, integrand: Integrand): void {
    const key = row * this.shape.columns + column;
    if (!this.blocks.has(key)) this.blocks.set(key, this.newBlock(row, column));
    this.integrals.add(this.blocks.get(key)!, integrand);
  }

  /** Adds the coefficients, on the row's element, of each trial function or its derivative along an axis. It needs no cut rule. */
  addProjection(row: number, column: number, derivative?: number): void {
    const { elements, grid } = this.tests.space;
    const rule = this.rules.onBox(elements.box(row, this.box));
    const scale = derivative === undefined ? 1 : 1 / grid.spacing[derivative];
    this.addIntegral(row, column, { rule, scale, derivative, isProjection: true });
  }

  override build(): BlockMatrix {
    this.pending?.evaluate();
    return super.build();
  }

  /** For an interpolation to the `own` elements of the trial bases, which it completes. */
  buildWithBases(): BlockMatrix {
    this.pending?.orthonormalise();
    return super.build();
  }

  private newBlock(row: number, column: number): Address {
    const { tests, trials, integrals } = this;
    const isOne = this.onConstants && trials.hasOwn(column);
    const block = this.newTrimmed(tests.sizeOf(row), isOne ? 1 : trials.sizeOf(column));
    this.add(row, column, block, 1);
    return integrals.newBlock(
      tests.own.get(row) ?? tests.boxRecord(row, integrals.arena),
      isOne ? trials.one : (trials.own.get(column) ?? trials.boxRecord(column, integrals.arena)),
      denseAddress(block),
      storedLength(tests.sizeOf(row), this.shape.rowSize),
    );
  }
}
