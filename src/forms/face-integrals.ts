// The integrals that the face forms are made of: exact Kronecker products on a whole face, quadrature on a cut one.
import type { Patch } from '../mesh/cut/rules.js';
import { OUTSIDE } from '../mesh/elements.js';
import type { Domain } from '../space/domain.js';
import { FormBuilder } from '../space/form-builder.js';
import type { View } from '../space/point-integrals.js';
import { FaceTraces } from './face-traces.js';
import type { End, Face } from './faces.js';

function viewOf({ inner, outer, axis, shift }: Patch, end: End): View {
  return end === 'inner' ? { element: inner } : { element: outer, axis, shift };
}

/** A matrix that is a sum of integrals over faces, with a row per test function v and a column per trial function u. */
export class FaceForm extends FormBuilder {
  private readonly traces: FaceTraces;

  /** Of a `symmetric` form, only the upper triangle is collected. */
  constructor(
    private readonly domain: Domain,
    private readonly symmetric: boolean,
    capacity?: number,
  ) {
    super(domain.store, domain.space.shape, capacity);
    this.traces = new FaceTraces(domain.space);
  }

  /** Adds ∫ (a v⁻ + b v⁺)(u⁻ − u⁺), times the component `normal` of n if one is given. On the boundary v⁺ = u⁺ = 0. */
  addJump(face: Face, a: number, b: number, normal?: number): void {
    if (face.patch) return this.addCutJump(face.patch, a, b, normal);
    const { inner, outer } = face;
    const area = (normal === undefined ? 1 : face.sign) * face.box.measure(this.domain.space.grid, face.axis);
    const minus = this.traces.of(face, 'inner');
    this.addWhole(inner, minus, inner, minus, a * area);
    if (outer === OUTSIDE) return;
    const plus = this.traces.of(face, 'outer');
    this.addWhole(inner, minus, outer, plus, -a * area);
    this.addWhole(outer, plus, inner, minus, b * area);
    this.addWhole(outer, plus, outer, plus, -b * area);
  }

  /** Adds ∫ w u v for one end's u and v. The weight is a constant, or is given at the face's points. */
  addMass(face: Face, end: End, w: number | Float64Array): void {
    const { traces, domain } = this;
    const element = face[end];
    const [samples, scale] = typeof w === 'number' ? [undefined, w] : [w, 1];
    if (face.patch) {
      const { points } = face.patch;
      const moments = domain.integrals.moments(points, points.weights(samples), 2);
      const view = viewOf(face.patch, end);
      return domain.integrals.addBlock(moments, view, view, scale, this.denseAt(element, element));
    }
    const trace = traces.of(face, end);
    const area = face.box.measure(domain.space.grid, face.axis);
    if (!samples) this.addWhole(element, trace, element, trace, scale * area);
    else this.add(element, element, this.newDense(traces.weightedProduct(trace, face.axis, samples)), area);
  }

  private addWhole(row: number, test: number, column: number, trial: number, weight: number): void {
    if (weight === 0 || (this.symmetric && row > column)) return;
    const { block, scale } = this.traces.product(this.store, test, trial);
    this.add(row, column, block, weight * scale);
  }

  private addCutJump(patch: Patch, a: number, b: number, normal?: number): void {
    const { integrals } = this.domain;
    const moments = integrals.moments(patch.points, patch.points.weights(undefined, normal), 2);
    const views = [viewOf(patch, 'inner'), viewOf(patch, 'outer')].filter(
      ({ element }) => element !== OUTSIDE,
    );
    for (const v of views) {
      for (const u of views) {
        const weight = (v === views[0] ? a : b) * (u === views[0] ? 1 : -1);
        if (weight !== 0 && !(this.symmetric && v.element > u.element))
          integrals.addBlock(moments, v, u, weight, this.denseAt(v.element, u.element));
      }
    }
  }
}

/** Integrals of data g, which are given at a face's points. */
export class FaceMoments {
  private readonly traces: FaceTraces;

  constructor(private readonly domain: Domain) {
    this.traces = new FaceTraces(domain.space);
  }

  /** ∫ g v for each basis function v of one end. On a curved face, `normal` asks for ∫ g v n along that axis. */
  of(face: Face, end: End, g: Float64Array, normal?: number): Float64Array {
    const { patch, axis } = face;
    if (patch)
      return this.domain.integrals.vector(patch.points, patch.points.weights(g, normal), viewOf(patch, end));
    const moments = this.traces.moments(this.traces.of(face, end), axis, g);
    const area = face.box.measure(this.domain.space.grid, axis);
    for (let mode = 0; mode < moments.length; mode++) moments[mode] *= area;
    return moments;
  }

  /** About ∫ |g|. */
  size({ patch, box, axis }: Face, g: Float64Array): number {
    const weight = patch ? 1 : box.measure(this.domain.space.grid, axis) / g.length;
    return (patch?.points.weights(g) ?? g).reduce((sum, value) => sum + weight * Math.abs(value), 0);
  }
}
