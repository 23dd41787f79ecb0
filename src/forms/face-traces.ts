import { gaussRule } from '../basis/legendre.js';
import type { BlockStore, ScaledBlock } from '../blocks/block-store.js';
import { SignatureTable } from '../collections/signature-table.js';
import { applyKronecker, column, times, transposed, type SmallMatrix } from '../dense/small-matrix.js';
import { OUTSIDE, positionFromAbove } from '../mesh/elements.js';
import { Box } from '../mesh/grid.js';
import type { CheckedField } from '../validation/field.js';
import type { Space } from '../space/space.js';

/**
 * The traces of elements on rectangular faces. A trace is numbered by where the face lies in the element's box,
 * and maps the element's coefficients to those on the face, by one matrix per axis.
 */
export class FaceTraces {
  private readonly table = new SignatureTable();
  private readonly traces: SmallMatrix[][] = [];
  private readonly adjoints: SmallMatrix[][] = [];
  private readonly blocks = new Map<number, ScaledBlock>();
  private readonly sides = new Int32Array(6).fill(-1);
  private readonly box = new Box();
  private readonly start = new Float64Array(3);
  private readonly width = new Float64Array(3);

  constructor(private readonly space: Space) {}

  /** The trace of the element below the face, or above it. */
  of(element: number, isAbove: boolean, normal: number, face: Box): number {
    const { elements, grid, axes, basis } = this.space;
    const { start, width } = this;
    const box = elements.box(element, this.box);
    let whole = true;
    for (let axis = 0; axis < axes.length; axis++) whole &&= box.width[axis] === face.width[axis];
    // Most faces are a whole side of a cell.
    const side = 2 * normal + (isAbove ? 0 : 1);
    for (let axis = 0; whole && axis < axes.length; axis++) {
      whole = box.lower[axis] + (axis === normal && !isAbove ? box.width[axis] : 0) === face.lower[axis];
    }
    if (whole && this.sides[side] >= 0) return this.sides[side];
    for (let axis = 0; axis < axes.length; axis++) {
      const position = axis === normal && isAbove ? positionFromAbove(grid, axis, face) : face.lower[axis];
      this.table.pushReal((start[axis] = (position - box.lower[axis]) / box.width[axis]));
      this.table.pushReal((width[axis] = axis === normal ? 0 : face.width[axis] / box.width[axis]));
    }
    const trace = this.table.intern();
    if (whole) this.sides[side] = trace;
    if (trace === this.traces.length) {
      this.traces.push(
        axes.map((k) =>
          k === normal ? transposed(column(basis.at(start[k]))) : basis.restriction(start[k], width[k]),
        ),
      );
      this.adjoints.push(this.traces[trace].map(transposed));
    }
    return trace;
  }

  /** The mean over the face of v u, as a block from the trial element to the test element. */
  product(store: BlockStore, test: number, trial: number): ScaledBlock {
    const key = test < trial ? trial * trial + test : test * test + test + trial;
    let block = this.blocks.get(key);
    if (!block) {
      block = store.kronecker(
        this.adjoints[test].map((adjoint, axis) => times(adjoint, this.traces[trial][axis])),
      );
      this.blocks.set(key, block);
    }
    return block;
  }

  /** The mean over the face of w u v, as a dense block, from w at the face's Gauss points. */
  weightedProduct(trace: number, normal: number, samples: Float64Array): Float64Array {
    const { basis, axes, size } = this.space;
    const toGauss = basis.valuesAt(gaussRule(basis.order).points);
    const onFace = axes.map((axis) =>
      axis === normal ? this.traces[trace][axis] : times(toGauss, this.traces[trace][axis]),
    );
    const block = new Float64Array(size * size);
    const unit = new Float64Array(size);
    for (let j = 0; j < size; j++) {
      unit.fill(0)[j] = 1;
      block.set(
        this.moments(
          trace,
          normal,
          applyKronecker(onFace, unit).map((value, q) => value * samples[q]),
        ),
        j * size,
      );
    }
    return block;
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

/** A field at the Gauss points of a face on a side of the box, with the outward normal. */
export function sampleBoundaryFace(
  space: Space,
  field: CheckedField,
  normal: number,
  upper: number,
  face: Box,
): Float64Array {
  const { points } = gaussRule(space.basis.order);
  const [x, y, z] = [0, 1, 2].map((axis) => {
    const along = axis !== normal && axis < space.axes.length ? points : Float64Array.of(0);
    const coordinates = new Float64Array(along.length);
    face.place(space.grid, axis, along, coordinates);
    return coordinates;
  });
  const [nx, ny, nz] = [0, 1, 2].map((axis) => (axis !== normal ? 0 : upper === OUTSIDE ? 1 : -1));
  const samples = new Float64Array(x.length * y.length * z.length);
  let at = 0;
  for (const zk of z)
    for (const yj of y) for (const xi of x) samples[at++] = field.onFace(xi, yj, zk, nx, ny, nz);
  return samples;
}
