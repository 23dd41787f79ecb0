import { estimateError, type Estimate } from '../../answers/estimate/estimate.js';
import { findExtrema, type Extrema } from '../../answers/extrema.js';
import { boundaryFluxes, fluxThrough, type SideFlux } from '../../answers/flux.js';
import { integrate, l2Distance, type Integrand } from '../../answers/integrals.js';
import { narrowSources, type Peak } from '../../answers/estimate/narrow-sources.js';
import { select, sidesNamed, type Part } from '../../answers/region.js';
import type { Solved } from '../../answers/solved.js';
import { BlockStore } from '../../blocks/block-store.js';
import type { Mesh } from '../../mesh/mesh.js';
import { findPlace, locate, placesAround, type Place } from '../../mesh/place.js';
import { countTiles, tilesOf, type TileCounts } from '../../mesh/tiles.js';
import { type DgFunction, nodeCoordinates } from '../../space/dg-function.js';
import { Domain } from '../../space/domain.js';
import { reject } from '../../validation/checks.js';
import { phaseFields, type Field, type PerPhase } from '../../validation/field.js';
import type { Report } from '../report.js';
import { fluxVariable } from './flux-variable.js';
import type { Ranks } from '../../runtime/ranks.js';

/** The result of a solve. Later solves leave it unchanged. */
export interface Solution {
  readonly report: Report;
  /** The mesh that it was solved on. */
  readonly mesh: Mesh;
  /** Values at the Gauss–Lobatto nodes, element by element. */
  readonly values: Float64Array;
  /** Those nodes, one array per axis. */
  readonly coordinates: Float64Array[];
  /** Where phases meet, from the side with the larger μ. */
  at(x: number, y: number, z?: number): number;
  /** The LDG flux variable q ≈ ∇u, one entry per axis. */
  gradientAt(x: number, y: number, z?: number): number[];
  /**
   * ∫ μ∇u·n over a boundary, or over all of it: the heat that enters.
   * @example
   * const u = solvePoisson(createMesh({ cells: [8, 8] }), { degree: 2, source: 1 });
   * console.log(u.flux(), u.flux('xMin')); // -1.000, -0.250
   */
  flux(boundary?: string): number;
  /**
   * The integral of a function of u, its gradient and the position: over the domain, a phase or a boundary.
   * @example
   * const u = solvePoisson(createMesh({ cells: [8, 8] }), { degree: 2, boundary: { dirichlet: (x) => 3 * x } });
   * console.log(u.integrate((_, [ux, uy]) => ux * ux + uy * uy)); // 9.000
   */
  integrate(integrand: Integrand, part?: Part): number;
  /**
   * The least and the greatest u, and where they are: in the domain, in a phase or on a boundary.
   * @example
   * const u = solvePoisson(createMesh({ cells: [7, 7] }), { degree: 3, source: 1 });
   * console.log(u.extrema().max.value); // 0.07367
   */
  extrema(part?: Part): Extrema;
  /** The estimated error of μ^½ ∇u in L², relative to its norm. The first call samples the problem's functions again. */
  errorEstimate(): number;
  /** That of u. */
  integral(part?: Part): number;
  l2Error(exact: PerPhase<Field>): number;
  /** @internal */
  view(): SolutionView;
}

/** All that the output layer sees of the core. It is left out of the published types, and may change. */
interface SolutionView {
  readonly degree: number;
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  readonly ranks: Ranks;
  /** NaN outside the domain. It needs all ranks, and gives each all values. The tiles are the rank's own. */
  valuesAt(count: number, positionOf: (index: number) => readonly number[]): Float64Array;
  readonly hasEstimate: boolean;
  countTiles(): TileCounts;
  tiles(): Iterable<{
    readonly phase: number;
    readonly curved: boolean;
    /** Its element's part of `errorEstimate`, once that is known. The squares of the elements' parts add up to its square. */
    readonly error?: number;
    /** At the image of a point of the unit square or cube, by the polynomials of the tile's own element. */
    evaluate(reference: ArrayLike<number>): { position: number[]; u: number; gradient: number[] };
  }>;
}

/** A function on the mesh: a field, an earlier solution, or values at the nodes. */
export type FunctionData = PerPhase<Field> | Solution | ArrayLike<number>;

export class DgSolution implements Solution {
  readonly report: Report;
  readonly #mesh: Mesh;
  readonly #solved: Solved;
  readonly #u: DgFunction;
  #gradient?: DgFunction[];
  #fluxes?: Map<number, SideFlux>;
  #estimate?: Estimate;
  #values?: Float64Array;
  #coordinates?: Float64Array[];

  constructor(mesh: Mesh, solved: Omit<Solved, 'gradient'>, report: Report) {
    const { u, fluxes, faces } = solved;
    this.report = report;
    this.#mesh = mesh;
    this.#u = u;
    this.#solved = {
      ...solved,
      gradient: (domain, wanted) =>
        this.#gradient ?? fluxVariable(solved.mesh, u, fluxes, faces.lifted, domain, wanted),
    };
  }

  static solvedOf(solution: DgSolution): Solved {
    return solution.#solved;
  }

  /** `peaks` are those of the source, if they are known. */
  static estimateOf(solution: DgSolution, peaks?: readonly Peak[]): Estimate {
    if (solution.#estimate) return solution.#estimate;
    const solved = solution.#solved;
    const domain = new Domain(new BlockStore(), solved.u.space);
    const q = (solution.#gradient = solved.gradient(domain));
    return (solution.#estimate = estimateError(solved, domain, q, peaks ?? narrowSources(solved)));
  }

  get mesh(): Mesh {
    return this.#mesh;
  }

  get values(): Float64Array {
    return (this.#values ??= this.#u.nodalValues());
  }

  get coordinates(): Float64Array[] {
    return (this.#coordinates ??= nodeCoordinates(this.#u.space));
  }

  at(x: number, y: number, z?: number): number {
    return this.#u.at(this.#locate([x, y, z]));
  }

  gradientAt(x: number, y: number, z?: number): number[] {
    return this.#gradientAt(this.#locate([x, y, z]));
  }

  flux(boundary?: string): number {
    const hasSide =
      boundary === undefined ? (): boolean => true : sidesNamed('boundary', boundary, this.#solved);
    const { flux, warning } = fluxThrough(
      this.#solved,
      (this.#fluxes ??= boundaryFluxes(this.#solved)),
      hasSide,
    );
    if (warning && !this.report.warnings.includes(warning)) this.report.warnings.push(warning);
    return flux;
  }

  integrate(integrand: Integrand, part: Part = {}): number {
    if (typeof integrand !== 'function')
      reject('integrand', 'a function of (u, gradient, x, y, z)', integrand);
    const selection = select(part, this.#solved);
    return integrate(integrand, this.#u, integrand.length === 1 ? [] : this.#fluxVariable(), selection);
  }

  extrema(part: Part = {}): Extrema {
    return findExtrema(this.#solved.mesh, this.#u, select(part, this.#solved));
  }

  errorEstimate(): number {
    return DgSolution.estimateOf(this).relative;
  }

  view(): SolutionView {
    const { mesh, u } = this.#solved;
    const squares = this.#estimate?.squares;
    const { axes, grid, basis } = u.space;
    const physical = (point: ArrayLike<number>): number[] =>
      axes.map((axis) => grid.lower[axis] + grid.spacing[axis] * point[axis]);
    const gradientAt = (place: Place): number[] => this.#gradientAt(place);
    return {
      degree: basis.order - 1,
      lower: physical([0, 0, 0]),
      upper: physical(grid.cells),
      ranks: u.space.ranks,
      valuesAt: (count, positionOf) =>
        new Float64Array(count).map((_, index) => {
          const place = findPlace(mesh, positionOf(index));
          return place && u.space.owns(place.element) ? u.at(place) : NaN;
        }),
      hasEstimate: squares !== undefined,
      countTiles: () => countTiles(mesh),
      *tiles(): ReturnType<SolutionView['tiles']> {
        const point = new Float64Array(3);
        for (const { element, phase, curved, chart } of tilesOf(mesh)) {
          const place = { element, point };
          yield {
            phase,
            curved,
            error: squares && Math.sqrt(squares[element]),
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
    return this.#fluxVariable().map((component) => component.at(place));
  }

  #fluxVariable(): DgFunction[] {
    return (this.#gradient ??= this.#solved.gradient(new Domain(new BlockStore(), this.#u.space)));
  }

  #locate(position: readonly (number | undefined)[]): Place {
    const { mesh, fluxes } = this.#solved;
    const place = locate(mesh, position);
    return mesh.phases > 1 || fluxes.jumps.steepest > 1
      ? fluxes.conducting(placesAround(mesh, place))[0]
      : place;
  }

  integral(part?: Part): number {
    return part === undefined ? this.#u.integral() : this.integrate((u) => u, part);
  }

  l2Error(exact: PerPhase<Field>): number {
    return l2Distance(this.#u, phaseFields('exact', exact, this.#solved.mesh));
  }
}
