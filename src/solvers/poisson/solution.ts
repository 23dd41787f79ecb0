import { type DgFunction, nodeCoordinates } from '../../space/dg-function.js';
import { findPlace, locate, type Place } from '../../mesh/place.js';
import type { MeshData } from '../../mesh/mesh.js';
import { countTiles, tilesOf, type TileCounts } from '../../mesh/tiles.js';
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
  /** @internal */
  view(): SolutionView;
}

/** All that the output layer sees of the core. It is left out of the published types, and may change. */
interface SolutionView {
  readonly degree: number;
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  /** NaN outside the domain. */
  valueAt(position: readonly number[]): number;
  countTiles(): TileCounts;
  tiles(): Iterable<{
    readonly phase: number;
    readonly curved: boolean;
    /** At the image of a point of the unit square or cube, by the polynomials of the tile's own element. */
    evaluate(reference: ArrayLike<number>): { position: number[]; u: number; gradient: number[] };
  }>;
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
    return this.#gradientAt(locate(this.#mesh, [x, y, z]));
  }

  view(): SolutionView {
    const [mesh, u] = [this.#mesh, this.#u];
    const { axes, grid, basis } = u.space;
    const physical = (point: ArrayLike<number>): number[] =>
      axes.map((axis) => grid.lower[axis] + grid.spacing[axis] * point[axis]);
    const gradientAt = (place: Place): number[] => this.#gradientAt(place);
    return {
      degree: basis.order - 1,
      lower: physical([0, 0, 0]),
      upper: physical(grid.cells),
      valueAt(position: readonly number[]): number {
        const place = findPlace(mesh, position);
        return place ? u.at(place) : NaN;
      },
      countTiles: () => countTiles(mesh),
      *tiles(): ReturnType<SolutionView['tiles']> {
        const point = new Float64Array(3);
        for (const { element, phase, curved, chart } of tilesOf(mesh)) {
          const place = { element, point };
          yield {
            phase,
            curved,
            evaluate: (reference) => {
              chart(reference, point);
              return { position: physical(point), u: u.at(place), gradient: gradientAt(place) };
            },
          };
        }
      },
    };
  }

  #gradientAt(place: Place): number[] {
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
