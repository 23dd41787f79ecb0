import { gaussRule, orthonormalLegendre } from '../../basis/legendre.js';
import { applyKronecker, column, dot } from '../../dense/small-matrix.js';
import { OUTSIDE, sideOf } from '../../mesh/elements.js';
import type { CheckedField } from '../../validation/field.js';
import type { Conditions } from '../conditions.js';
import type { Domain } from '../../space/domain.js';
import type { Jumps } from '../face-load.js';
import { sampleBoundaryFace } from '../face-traces.js';
import { sampleAtPoints } from '../../space/point-integrals.js';
import { shortfallOfGauss } from './cubature.js';
import { extentOf, Roughest, shortfallOfRule, TOP_MODE_WEIGHTS, type Survey } from './suspects.js';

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

  finish(): Survey {
    const integral = (f: (value: number) => number): number =>
      this.samples.reduce(
        (total, { weights, values, scale }) => total + scale * dot(weights, values.map(f)),
        0,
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
  { space, patches }: Domain,
  conditions: Conditions,
  jumps: Jumps,
  most: number,
): Record<'dirichlet' | 'robin' | 'neumann' | 'jumpValue' | 'jumpFlux', Survey> {
  const { grid, basis, elements } = space;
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

  if (surveyed.size > 0) {
    const { weights, top } = faceRules(basis.order, grid.dimension - 1);
    elements.forEachBoundaryFace((axis, lower, upper, face) => {
      const element = Math.max(lower, upper);
      for (const [survey, field] of onSide(sideOf(axis, upper), element)) {
        const values = sampleBoundaryFace(space, field, axis, upper, face);
        const area = face.measure(grid, axis);
        survey.include(weights, values, area);
        const roughness = area * Math.abs(dot(top, values));
        if (field.constant !== undefined || !survey.roughest.admits(roughness)) continue;
        const extent = extentOf(grid, face, axis);
        const [nx, ny, nz] = [0, 1, 2].map((k) => (k !== axis ? 0 : upper === OUTSIDE ? 1 : -1));
        const examine = () =>
          shortfallOfGauss((x, y, z) => field.onFace(x, y, z, nx, ny, nz), extent, basis.order);
        survey.roughest.add({ element, argument: field.argument, roughness, examine });
      }
    });
  }
  const onInterfaces: [FaceSurvey, CheckedField][] = [
    [jumpValue, jumps.value],
    [jumpFlux, jumps.flux],
  ];
  for (const { inner: element, outer, side, points } of patches) {
    if (outer !== OUTSIDE && space.phaseOf(element) === space.phaseOf(outer)) continue;
    const data =
      outer === OUTSIDE ? onSide(side, element) : onInterfaces.filter(([, field]) => varies([field]));
    for (const [survey, field] of data) {
      const [weights, values] = [points.weights(), sampleAtPoints(space, field, points)];
      survey.include(weights, values, 1);
      const shortfall = shortfallOfRule(grid, points, values);
      if (survey.roughest.admits(shortfall.doubt))
        survey.roughest.add({
          element,
          argument: field.argument,
          roughness: shortfall.doubt,
          examine: () => shortfall,
        });
    }
  }
  return {
    dirichlet: dirichlet.finish(),
    robin: robin.finish(),
    neumann: neumann.finish(),
    jumpValue: jumpValue.finish(),
    jumpFlux: jumpFlux.finish(),
  };
}
