import type { BlockStore, ScaledBlock } from '../blocks/block-store.js';
import { SignatureTable } from '../collections/signature-table.js';
import { applyKronecker, column, times, transposed, type SmallMatrix } from '../dense/small-matrix.js';
import { positionFromAbove } from '../mesh/elements.js';
import { Box } from '../mesh/grid.js';
import type { Space } from '../space/space.js';
import type { End, Face } from './faces.js';

/**
 * The traces of elements on rectangular faces. A trace is numbered by where the face lies in the element's box,
 * and maps the element's coefficients to those on the face, by one matrix per axis.
 */
export class FaceTraces {
  private readonly table = new SignatureTable();
  private readonly traces: SmallMatrix[][] = [];
  private readonly adjoints: SmallMatrix[][] = [];
  private readonly blocks: ScaledBlock[][] = [];
  /** The trace on each whole side of a box, once it is known. */
  private readonly sides = new Int32Array(6).fill(-1);
  private readonly box = new Box();
  private readonly start = new Float64Array(3);
  private readonly width = new Float64Array(3);

  constructor(private readonly space: Space) {}

  /** The trace of the element at one end of a whole face. */
  of(face: Face, end: End): number {
    const isAbove = end === 'outer' || face.sign < 0;
    const element = end === 'inner' ? face.inner : face.outer;
    const side = 2 * face.axis + (isAbove ? 0 : 1);
    // Most faces are a whole side of a cell.
    const isWhole = this.space.elements.cellWidth(element) === face.box.width[0];
    if (isWhole && this.sides[side] >= 0) return this.sides[side];
    const trace = this.find(this.space.elements.box(element, this.box), isAbove, face.axis, face.box);
    if (isWhole) this.sides[side] = trace;
    return trace;
  }

  private find(box: Box, isAbove: boolean, normal: number, face: Box): number {
    const { grid, axes } = this.space;
    const { start, width } = this;
    for (let axis = 0; axis < axes.length; axis++) {
      const position = axis === normal && isAbove ? positionFromAbove(grid, axis, face) : face.lower[axis];
      this.table.pushReal((start[axis] = (position - box.lower[axis]) / box.width[axis]));
      this.table.pushReal((width[axis] = axis === normal ? 0 : face.width[axis] / box.width[axis]));
    }
    const trace = this.table.intern();
    if (trace === this.traces.length) this.addTrace(normal);
    return trace;
  }

  private addTrace(normal: number): void {
    const { axes, basis } = this.space;
    const { start, width } = this;
    const trace = axes.map((k) =>
      k === normal ? transposed(column(basis.at(start[k]))) : basis.restriction(start[k], width[k]),
    );
    this.traces.push(trace);
    this.adjoints.push(trace.map(transposed));
    this.blocks.push([]);
  }

  /** The mean over the face of v u, as a block from the trial element to the test element. */
  product(store: BlockStore, test: number, trial: number): ScaledBlock {
    return this.blocks[test][trial] ?? this.newProduct(store, test, trial);
  }

  /** Apart from `product`, where the closure would cost an allocation on every call. */
  private newProduct(store: BlockStore, test: number, trial: number): ScaledBlock {
    const factors = this.adjoints[test].map((adjoint, axis) => times(adjoint, this.traces[trial][axis]));
    return (this.blocks[test][trial] = store.kronecker(factors));
  }

  /** The mean over the face of v g, for each basis function v, from g at the face's Gauss points. */
  moments(trace: number, normal: number, samples: Float64Array): Float64Array {
    const one = column(Float64Array.of(1));
    const onFace = applyKronecker(
      this.space.axes.map((axis) => (axis === normal ? one : this.space.basis.fromGauss)),
      samples,
    );
    return applyKronecker(this.adjoints[trace], onFace);
  }
}
