// The integrals that the face forms are made of: exact Kronecker products between whole cells, and else by quadrature.
import { OUTSIDE } from '../mesh/elements.js';
import type { ElementBases } from '../space/element-bases.js';
import { FormBuilder } from '../space/form-builder.js';
import { FaceTraces } from './face-traces.js';
import type { End, Face, FaceChoice } from './faces.js';

/** What is wanted of a form, if not all. */
export interface FormPart extends Pick<FaceChoice, 'facets' | 'parts'> {
  /** Marks the rows. */
  rows?: Uint8Array;
  /** It will be applied only to functions that are constant on each element. */
  onConstants?: boolean;
}

export interface FaceFormOptions extends Omit<FormPart, 'facets' | 'parts'> {
  /** Only the upper triangle is collected. */
  symmetric?: boolean;
  /** The form is times M⁻¹. */
  perVolume?: boolean;
  capacity?: number;
}

/** A matrix that is a sum of integrals over faces, with a row per test function v and a column per trial function u. */
export class FaceForm extends FormBuilder {
  private readonly traces: FaceTraces;
  private readonly symmetric: boolean;
  private readonly perVolume: boolean;
  private readonly rows?: Uint8Array;

  constructor(
    private readonly bases: ElementBases,
    { symmetric = false, perVolume = false, rows, onConstants, capacity }: FaceFormOptions,
  ) {
    super(bases, bases, capacity, onConstants);
    this.symmetric = symmetric;
    this.perVolume = perVolume;
    this.rows = rows;
    this.traces = new FaceTraces(bases.space);
  }

  /**
   * Adds ∫ (a v⁻ + b v⁺)(u⁻ − u⁺), times the component `normal` of n if one is given, and on a facet times `samples`. On the
   * boundary v⁺ = u⁺ = 0.
   */
  addJump(face: Face, a: number, b: number, normal?: number, samples?: Float64Array): void {
    const { inner, outer, facet } = face;
    if (facet || this.bases.hasOwn(inner) || this.bases.hasOwn(outer))
      return this.addCutJump(face, a, b, normal, samples);
    const area = (normal === undefined ? 1 : face.sign) * face.area;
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
    const element = face[end];
    if (typeof w === 'number' && this.isWhole(face, end)) {
      const trace = this.traces.of(face, end);
      return this.addWhole(element, trace, element, trace, w * face.area);
    }
    const rule = face.rule(this.rules, 2, typeof w === 'number' ? undefined : w);
    this.addPair(face, end, end, rule, (typeof w === 'number' ? w : 1) * face.area);
  }

  private takes(row: number, column: number, weight: number): boolean {
    return weight !== 0 && !(this.symmetric && row > column) && this.rows?.[row] !== 0;
  }

  private isWhole(face: Face, end: End): boolean {
    return !face.facet && !this.bases.hasOwn(face[end]);
  }

  private addWhole(row: number, test: number, column: number, trial: number, weight: number): void {
    if (!this.takes(row, column, weight)) return;
    const { block, scale } = this.traces.product(this.store, test, trial);
    this.add(row, column, block, this.perVolume ? (weight * scale) / this.bases.volume(row) : weight * scale);
  }

  private addPair(face: Face, test: End, trial: End, rule: number, weight: number): void {
    const [row, column] = [face[test], face[trial]];
    if (!this.takes(row, column, weight)) return;
    const scale = this.perVolume ? weight / this.bases.volume(row) : weight;
    const [testShift, trialShift] = [test === 'outer' ? face.shift : 0, trial === 'outer' ? face.shift : 0];
    this.addIntegral(row, column, { rule, scale, shiftAxis: face.axis, testShift, trialShift });
  }

  private addCutJump(face: Face, a: number, b: number, normal?: number, samples?: Float64Array): void {
    const rule = face.rule(this.rules, 2, samples, normal);
    const area = (normal === undefined || face.facet ? 1 : face.sign) * face.area;
    const ends: End[] = face.outer === OUTSIDE ? ['inner'] : ['inner', 'outer'];
    for (const v of ends) {
      for (const u of ends) {
        const weight = (v === 'inner' ? a : b) * (u === 'inner' ? area : -area);
        if (u !== v || !this.isWhole(face, u)) this.addPair(face, v, u, rule, weight);
        else this.addWhole(face[v], this.traces.of(face, v), face[v], this.traces.of(face, v), weight);
      }
    }
  }
}
