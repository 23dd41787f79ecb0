import { withRoom } from '../collections/growing.js';

/** A quadrature rule: points in grid units with physical weights, and on a surface unit normals. */
export class PointSet {
  count = 0;
  /** Per point: x, y, z, the weight, and on a surface nx, ny, nz. */
  data = new Float64Array(0);
  readonly stride: number;

  constructor(onSurface: boolean) {
    this.stride = onSurface ? 7 : 4;
  }

  add(point: Float64Array, weight: number): void {
    const at = this.stride * this.count++;
    const data = (this.data = withRoom(this.data, at + this.stride));
    data[at] = point[0];
    data[at + 1] = point[1];
    data[at + 2] = point[2];
    data[at + 3] = weight;
  }

  /** `area` is n dS. */
  addOnSurface(point: Float64Array, area: Float64Array): void {
    const weight = Math.sqrt(area[0] ** 2 + area[1] ** 2 + area[2] ** 2);
    if (!(weight > 0)) return;
    this.add(point, weight);
    for (let axis = 0; axis < 3; axis++) this.data[this.stride * this.count - 3 + axis] = area[axis] / weight;
  }

  /** On a flat surface across `axis`, whether the normal points up that axis, 1, or down it, −1. */
  normalSign(axis: number): number {
    return this.data[4 + axis] < 0 ? -1 : 1;
  }

  /** The weights, each times a factor and optionally a component of the normal. */
  weights(factors?: Float64Array, normalAxis?: number): Float64Array {
    const { data, stride } = this;
    const weights = new Float64Array(this.count);
    for (let q = 0; q < weights.length; q++) {
      weights[q] =
        data[stride * q + 3] *
        (factors ? factors[q] : 1) *
        (normalAxis === undefined ? 1 : data[stride * q + 4 + normalAxis]);
    }
    return weights;
  }
}
