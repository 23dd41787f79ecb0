import { withRoom } from '../collections/growing.js';
import type { CheckedField } from '../validation/field.js';
import type { Grid } from './grid.js';

/** Most rules need no more entries than this. */
const FIRST_ROOM = 128;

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
    const data = (this.data = withRoom(this.data, Math.max(at + this.stride, FIRST_ROOM)));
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

  weights(): Float64Array {
    const weights = new Float64Array(this.count);
    for (let q = 0; q < weights.length; q++) weights[q] = this.data[this.stride * q + 3];
    return weights;
  }

  /** A field at the points. */
  sample({ lower, spacing }: Grid, field: CheckedField): Float64Array {
    const { data, stride, count } = this;
    const samples = new Float64Array(count);
    if (field.constant !== undefined) return samples.fill(field.constant);
    for (let q = 0, at = 0; q < count; q++, at += stride) {
      const x = lower[0] + spacing[0] * data[at];
      const y = lower[1] + spacing[1] * data[at + 1];
      const z = lower[2] + spacing[2] * data[at + 2];
      samples[q] =
        stride > 4 ? field.onFace(x, y, z, data[at + 4], data[at + 5], data[at + 6]) : field.at(x, y, z);
    }
    return samples;
  }
}
