// Quadrature rules in the form of assembly/cut/rules.ts.
import { gaussRule } from '../basis/legendre.js';
import type { Region } from '../geometry/region.js';
import type { PointSet } from '../mesh/point-set.js';
import { DenseArena } from '../runtime/dense-arena.js';
import type { Heap } from '../runtime/heap.js';
import type { Address } from '../runtime/kernels.js';
import { RuleAxis } from '../runtime/layouts.generated.js';
import type { Space } from './space.js';

const HEADER = 3 * RuleAxis.BYTES;

/** Writes rules for the polynomials of a space. They last until the present scope ends. */
export class TensorRules {
  /** The Gauss points of every rule that may be needed. */
  readonly nodes: Address;
  private readonly arena: DenseArena;
  /** For the points that are being reduced, and the result. */
  private staging: Address = 0;
  private stagingBytes = 0;

  constructor(
    private readonly heap: Heap,
    private readonly space: Space,
  ) {
    this.arena = heap.scopes.adopt(new DenseArena(heap));
    const counts = Array.from({ length: 2 * space.basis.order - 1 }, (_, index) => index + 1);
    this.nodes = this.arena.store(Float64Array.from(counts.flatMap((count) => [...gaussRule(count).points])));
  }

  /** The mean over a box, or over its lower side across `normal`. Its weights are times `samples` at its Gauss points, if given. */
  onBox({ lower, width }: Region, normal = -1, samples?: Float64Array): Address {
    const { order } = this.space.basis;
    const { weights } = gaussRule(order);
    const rule = this.arena.allocate(HEADER + 8 * (normal < 0 ? this.space.size : this.space.size / order));
    const { f64, i32 } = this.heap;
    const first = (rule + HEADER) / 8;
    f64[first] = 1;
    let size = 1;
    for (let axis = 0, at = rule; axis < 3; axis++, at += RuleAxis.BYTES) {
      const isFlat = axis === normal || axis >= this.space.axes.length;
      f64[(at + RuleAxis.lower) / 8] = lower[axis];
      f64[(at + RuleAxis.width) / 8] = isFlat ? 0 : width[axis];
      i32[(at + RuleAxis.count) / 4] = isFlat ? 1 : order;
      i32[(at + RuleAxis.stride) / 4] = size;
      if (isFlat) continue;
      for (let q = order - 1; q >= 0; q--)
        for (let inner = 0; inner < size; inner++)
          f64[first + inner + q * size] = weights[q] * f64[first + inner];
      size *= order;
    }
    for (let q = 0; samples && q < size; q++) f64[first + q] *= samples[q];
    return rule;
  }

  /** For one polynomial or the product of two. The weights are times `samples`, and a component of the normal, if given. */
  fromPoints(points: PointSet, polynomials: 1 | 2, samples?: Float64Array, normal?: number): Address {
    const { heap, arena } = this;
    const { stride, count } = points;
    const order = polynomials * (this.space.basis.order - 1) + 1;
    const bytes = 8 * stride * count + HEADER + 8 * order ** 3;
    if (bytes > this.stagingBytes) this.staging = arena.allocate((this.stagingBytes = 2 * bytes));
    const f64 = points.write(heap.f64, this.staging / 8);
    for (let q = 0, at = this.staging / 8; q < count && (samples || normal !== undefined); q++, at += stride)
      f64[at + 3] *= (samples ? samples[q] : 1) * (normal === undefined ? 1 : f64[at + 4 + normal]);
    const reduced = this.staging + 8 * stride * count;
    const used = heap.kernels.reduceRule(this.staging, count, 8 * stride, order, this.nodes, reduced);
    const rule = arena.allocate(used);
    heap.f64.copyWithin(rule / 8, reduced / 8, (reduced + used) / 8);
    return rule;
  }
}
