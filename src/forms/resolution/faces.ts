import { gaussRule, orthonormalLegendre } from '../../basis/legendre.js';
import { applyKronecker, column, dot } from '../../dense/small-matrix.js';
import type { CheckedField } from '../../validation/field.js';
import type { Conditions } from '../conditions.js';
import type { Domain } from '../../space/domain.js';
import type { Jumps } from '../face-load.js';
import { forEachFace } from '../faces.js';
import { shortfallOfGauss } from './cubature.js';
import { extentOf, Roughest, shortfallOfRule, TOP_MODE_WEIGHTS, type Survey } from './suspects.js';
import type { Ranks } from '../../runtime/ranks.js';

/** The faces that carry one kind of data. */
class FaceSurvey {
  readonly roughest: Roughest;
  private readonly samples: { weights: Float64Array; values: Float64Array; scale: number }[] = [];

  /** Values of u count without their mean. */
  constructor(
    most: number,
    private readonly lessMean: boolean,
  ) {
    this.roughest = new Roughest(most);
  }

  include(weights: Float64Array, values: Float64Array, scale: number): void {
    this.samples.push({ weights, values, scale });
  }

  finish(ranks: Ranks): Survey {
    const integral = (f: (value: number) => number): number =>
      ranks.sum(
        this.samples.reduce(
          (total, { weights, values, scale }) => total + scale * dot(weights, values.map(f)),
          0,
        ),
      );
    const size = (): number => {
      const offset = this.lessMean ? integral((value) => value) / integral(() => 1) : 0;
      return integral((value) => Math.abs(value - offset) + 1e-8 * Math.abs(value));
    };
    return { suspects: this.roughest.sorted(), size };
  }
}

/** The weights of a face's Gauss rule, and those that give the sum of its top Legendre modes. */
function faceRules(order: number, axes: number): { weights: Float64Array; top: Float64Array } {
  const rule = gaussRule(order);
  const product = (share: number[]): Float64Array => {
    const factors = share.map((weight) =>
      column(
        rule.weights.map(
          (w, q) =>
            w * (1 + weight * orthonormalLegendre(rule.points[q], new Float64Array(order))[order - 1]),
        ),
      ),
    );
    return applyKronecker(factors, Float64Array.of(1));
  };
  const weights = product(new Array<number>(axes).fill(0));
  return { weights, top: product(TOP_MODE_WEIGHTS.slice(0, axes)).map((value, q) => value - weights[q]) };
}

/** The `most` roughest faces of each kind of data: values of u, Robin values, fluxes, and the two jumps. */
export function surveyFaces(
  { space, facets }: Domain,
  conditions: Conditions,
  jumps: Jumps,
  most: number,
): Record<'dirichlet' | 'robin' | 'neumann' | 'jumpValue' | 'jumpFlux', Survey> {
  const { grid, basis } = space;
  const [dirichlet, robin, neumann, jumpValue, jumpFlux] = [true, false, false, false, false].map(
    (lessMean) => new FaceSurvey(most, lessMean),
  );
  const byKind = { dirichlet, robin, neumann };
  const varies = (fields: readonly CheckedField[]): boolean =>
    fields.some(({ constant }) => constant === undefined);
  const surveyed = new Set(
    conditions.flatMap((condition) => (condition && varies(condition.value) ? condition.kind : [])),
  );
  const onSide = (side: number, element: number): [FaceSurvey, CheckedField][] => {
    const { kind, value } = conditions[side]!;
    return surveyed.has(kind) ? [[byKind[kind], value[space.phaseOf(element)]]] : [];
  };

  const onInterfaces: [FaceSurvey, CheckedField][] = [
    [jumpValue, jumps.value],
    [jumpFlux, jumps.flux],
  ];
  const gauss = faceRules(basis.order, grid.dimension - 1);

  forEachFace(
    space,
    { tags: ['boundary', 'interface'], facets: surveyed.size > 0 ? undefined : facets },
    (face) => {
      const { inner: element, axis, sign, facet, box } = face;
      if (!space.owns(element)) return;
      const data =
        face.tag === 'boundary'
          ? onSide(face.side, element)
          : onInterfaces.filter(([, field]) => varies([field]));
      for (const [survey, field] of data) {
        const { argument } = field;
        const values = face.sample(field);
        const area = facet ? 1 : box.measure(grid, axis);
        survey.include(facet?.points.weights() ?? gauss.weights, values, area);
        const shortfall = facet?.points.read((points) => shortfallOfRule(grid, points, values));
        const roughness = shortfall?.doubt ?? area * Math.abs(dot(gauss.top, values));
        if (!survey.roughest.admits(roughness)) continue;
        if (shortfall) survey.roughest.add({ element, argument, roughness, examine: () => shortfall });
        else if (field.constant === undefined) {
          const extent = extentOf(grid, box, axis);
          const [nx, ny, nz] = [0, 1, 2].map((k) => (k === axis ? sign : 0));
          const examine = () =>
            shortfallOfGauss((x, y, z) => field.onFace(x, y, z, nx, ny, nz), extent, basis.order);
          survey.roughest.add({ element, argument, roughness, examine });
        }
      }
    },
  );
  return {
    dirichlet: dirichlet.finish(space.ranks),
    robin: robin.finish(space.ranks),
    neumann: neumann.finish(space.ranks),
    jumpValue: jumpValue.finish(space.ranks),
    jumpFlux: jumpFlux.finish(space.ranks),
  };
}
