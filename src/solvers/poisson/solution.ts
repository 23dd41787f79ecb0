import { type DgFunction, nodeCoordinates } from '../../dg/dg-function.js';
import { locate } from '../../mesh/place.js';
import type { MeshData } from '../../mesh/mesh.js';
import { phaseFields, type Field, type PerPhase } from '../../validation/field.js';
import type { Report } from '../report.js';

/** The result of a solve. Later solves leave it unchanged. */
export interface Solution {
  readonly report: Report;
  /** Values at the Gauss–Lobatto nodes, element by element. */
  readonly values: Float64Array;
  /** Those nodes, one array per axis. */
  readonly coordinates: Float64Array[];
  at(x: number, y: number, z?: number): number;
  /** The LDG flux variable q ≈ ∇u, one entry per axis. */
  gradientAt(x: number, y: number, z?: number): number[];
  integral(): number;
  l2Error(exact: PerPhase<Field>): number;
}

/** A function on the mesh: a field, an earlier solution, or values at the nodes. */
export type FunctionData = PerPhase<Field> | Solution | ArrayLike<number>;

export class DgSolution implements Solution {
  readonly report: Report;
  readonly #mesh: MeshData;
  readonly #u: DgFunction;
  readonly #computeGradient: () => DgFunction[];
  #gradient?: DgFunction[];
  #values?: Float64Array;
  #coordinates?: Float64Array[];

  constructor(mesh: MeshData, u: DgFunction, computeGradient: () => DgFunction[], report: Report) {
    this.report = report;
    this.#mesh = mesh;
    this.#u = u;
    this.#computeGradient = computeGradient;
  }

  static partsOf(solution: DgSolution): { mesh: MeshData; u: DgFunction } {
    return { mesh: solution.#mesh, u: solution.#u };
  }

  get values(): Float64Array {
    return (this.#values ??= this.#u.nodalValues());
  }

  get coordinates(): Float64Array[] {
    return (this.#coordinates ??= nodeCoordinates(this.#u.space));
  }

  at(x: number, y: number, z?: number): number {
    return this.#u.at(locate(this.#mesh, [x, y, z]));
  }

  gradientAt(x: number, y: number, z?: number): number[] {
    const place = locate(this.#mesh, [x, y, z]);
    return (this.#gradient ??= this.#computeGradient()).map((component) => component.at(place));
  }

  integral(): number {
    return this.#u.integral();
  }

  l2Error(exact: PerPhase<Field>): number {
    return this.#u.l2Distance(
      phaseFields('exact', exact, { dimension: this.#u.space.grid.dimension, phases: this.#mesh.phases }),
    );
  }
}
