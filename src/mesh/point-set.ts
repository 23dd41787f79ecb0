import type { Rule1D } from '../basis/legendre.js';
import { withRoom } from '../collections/growing.js';
import type { CheckedField } from '../validation/field.js';
import type { Grid } from './grid.js';

/**
 * A rule is stored as records of a point, a weight and three more numbers. For a point of a surface those are its normal.
 * A segment, which stands for the Gauss points along it, has its length, SEGMENT plus its axis, and its normal's code.
 */
const RECORD = 7;
const SEGMENT = 2;
const CHUNK = 2 ** 16;

/** Per point: x, y, z, the weight, and on a surface nx, ny, nz. */
export interface Points {
  readonly data: Float64Array;
  readonly stride: number;
  readonly count: number;
}

/** The records of a set that is being filled. */
class Draft {
  records = new Float64Array(64 * RECORD);
  length = 0;

  add(point: Float64Array, weight: number, a: number, b: number, c: number): void {
    const at = this.length;
    if (at + RECORD > this.records.length) this.records = withRoom(this.records, at + RECORD);
    const { records } = this;
    records[at] = point[0];
    records[at + 1] = point[1];
    records[at + 2] = point[2];
    records[at + 3] = weight;
    records[at + 4] = a;
    records[at + 5] = b;
    records[at + 6] = c;
    this.length = at + RECORD;
  }
}

/** Holds the records of many rules, which are filled a few at a time. */
export class PointStore {
  private chunk = new Float64Array(0);
  private used = 0;
  private readonly open: PointSet[] = [];
  private readonly drafts: Draft[] = [];

  constructor(readonly line: Rule1D) {}

  /** For the set's next records, until `flush`. */
  begin(set: PointSet): Draft {
    const draft = (this.drafts[this.open.push(set) - 1] ??= new Draft());
    draft.length = 0;
    return draft;
  }

  flush(): void {
    for (const set of this.open) set.close();
    this.open.length = 0;
  }

  keep({ records, length }: Draft): Float64Array {
    if (this.used + length > this.chunk.length) {
      this.chunk = new Float64Array(Math.max(length, Math.min(CHUNK, 2 * this.chunk.length + 1024)));
      this.used = 0;
    }
    this.chunk.set(records.subarray(0, length), this.used);
    return this.chunk.subarray(this.used, (this.used += length));
  }
}

/** Lent to one reader at a time, since a user's field may call the library again. */
let spare: Float64Array | undefined;

/** A quadrature rule: points in grid units with physical weights, and on a surface unit normals. */
export class PointSet {
  count = 0;
  readonly stride: number;
  private readonly parts: Float64Array[] = [];
  private pending?: Draft = undefined;

  constructor(
    private readonly store: PointStore,
    onSurface: boolean,
  ) {
    this.stride = onSurface ? 7 : 4;
  }

  /** On a surface, `normal` is 1, 2 or 3 for the unit vector of an axis, or minus that. */
  addSegment(point: Float64Array, axis: number, length: number, weight: number, normal = 0): void {
    (this.pending ??= this.store.begin(this)).add(point, weight, length, SEGMENT + axis, normal);
    this.count += this.store.line.points.length;
  }

  /** x, y and z are the components of n dS. */
  addOnSurface(point: Float64Array, x: number, y: number, z: number): void {
    const weight = Math.sqrt(x * x + y * y + z * z);
    if (!(weight > 0)) return;
    (this.pending ??= this.store.begin(this)).add(point, weight, x / weight, y / weight, z / weight);
    this.count++;
  }

  close(): void {
    this.parts.push(this.store.keep(this.pending!));
    this.pending = undefined;
  }

  /** A coordinate of one of its points. */
  position(axis: number): number {
    return this.parts[0][axis];
  }

  /** On a flat surface, whether the normal points up its axis, 1, or down it, −1. */
  get normalSign(): number {
    return this.parts[0][6] < 0 ? -1 : 1;
  }

  /** Writes the points as `Points` has them, from index `to` on. */
  write(target: Float64Array, to = 0): Float64Array {
    const { stride } = this;
    const { points, weights } = this.store.line;
    for (const part of this.parts) {
      for (let at = 0; at < part.length; at += RECORD) {
        const axis = part[at + 5] - SEGMENT;
        if (axis < 0) {
          for (let k = 0; k < RECORD; k++) target[to++] = part[at + k];
          continue;
        }
        const normal = part[at + 6];
        for (let q = 0; q < points.length; q++, to += stride) {
          target[to] = part[at];
          target[to + 1] = part[at + 1];
          target[to + 2] = part[at + 2];
          target[to + (axis | 0)] += part[at + 4] * points[q];
          target[to + 3] = part[at + 3] * part[at + 4] * weights[q];
          for (let k = 4; k < stride; k++) target[to + k] = normal === k - 3 ? 1 : normal === 3 - k ? -1 : 0;
        }
      }
    }
    return target;
  }

  weights(): Float64Array {
    const weights = new Float64Array(this.count);
    const line = this.store.line.weights;
    let to = 0;
    for (const part of this.parts) {
      for (let at = 0; at < part.length; at += RECORD) {
        if (part[at + 5] < SEGMENT) weights[to++] = part[at + 3];
        else for (let q = 0; q < line.length; q++) weights[to++] = part[at + 3] * part[at + 4] * line[q];
      }
    }
    return weights;
  }

  /** On a surface, one component of the normal. */
  normals(axis: number): Float64Array {
    return this.read(({ data, stride, count }) =>
      new Float64Array(count).map((_, q) => data[stride * q + 4 + axis]),
    );
  }

  /** A field at the points. */
  sample({ lower, spacing }: Grid, field: Pick<CheckedField, 'constant' | 'at' | 'onFace'>): Float64Array {
    if (field.constant !== undefined) return new Float64Array(this.count).fill(field.constant);
    return this.read(({ data, stride, count }) => {
      const values = new Float64Array(count);
      for (let q = 0, at = 0; q < count; q++, at += stride) {
        const x = lower[0] + spacing[0] * data[at];
        const y = lower[1] + spacing[1] * data[at + 1];
        const z = lower[2] + spacing[2] * data[at + 2];
        values[q] =
          stride > 4 ? field.onFace(x, y, z, data[at + 4], data[at + 5], data[at + 6]) : field.at(x, y, z);
      }
      return values;
    });
  }

  /** Lends the points to `use`, which is cheaper than a copy. */
  read<T>(use: (points: Points) => T): T {
    const { stride, count } = this;
    const data = this.write(withRoom(spare ?? new Float64Array(0), stride * count));
    spare = undefined;
    const result = use({ data, stride, count });
    if (data.length <= CHUNK) spare = data;
    return result;
  }
}
