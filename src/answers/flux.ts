// The scheme's own flux through the boundary. Testing the discrete equations with v = 1 leaves just these terms beside the
// sources, so they balance on any mesh.
import { BlockStore } from '../blocks/block-store.js';
import { forEachFace, weightAt, type Face } from '../forms/faces.js';
import type { Fluxes } from '../forms/fluxes.js';
import { boundaryWeight, onDirichlet } from '../forms/penalty.js';
import type { DgFunction } from '../space/dg-function.js';
import { Domain } from '../space/domain.js';
import { Projection } from '../space/projection.js';
import { ElementSampler } from '../space/space.js';
import { BrokenGradient } from './derivatives.js';
import { Quadrature } from './quadrature.js';
import type { BoundarySamples, Solved } from './solved.js';
import { weighted } from './weighted.js';

/** `onCells` has μ at the Gauss points of all whole cells, if that is at hand. */
export function sampleBoundary(fluxes: Fluxes, onCells?: Float64Array): BoundarySamples {
  const { space, equation } = fluxes;
  const { size } = space;
  const [mu, weights] = [new Map<number, Float64Array>(), [] as (number | Float64Array)[]];
  if (
    equation.conditions.some((condition) => condition?.alpha?.some(({ constant }) => constant === undefined))
  )
    forEachFace(space, { tags: ['boundary'] }, (face) => weights.push(boundaryWeight(fluxes, face)));
  if (equation.coefficient.every(({ constant }) => constant !== undefined)) return { mu, weights };
  const sampler = new ElementSampler(space);
  onDirichlet(fluxes).forEach((isMarked, element) => {
    const field = equation.coefficient[space.phaseOf(element)];
    if (!isMarked || field.constant !== undefined) return;
    const samples =
      space.rules?.volumes.get(element)?.sample(space.grid, field) ??
      onCells?.slice(element * size, (element + 1) * size) ??
      sampler.sample(field, element, new Float64Array(size));
    mu.set(element, samples);
  });
  return { mu, weights };
}

/** What the condition on a face was made of. */
export interface FaceCondition {
  readonly isDirichlet: boolean;
  /** τ, α or 0. */
  readonly weight: number | Float64Array;
  /** g, `value` or h. */
  readonly data: number | Float64Array;
}

export function forEachCondition(
  { fluxes, faces, boundary }: Solved,
  visit: (face: Face, condition: FaceCondition) => void,
): void {
  let index = 0;
  forEachFace(fluxes.space, { tags: ['boundary'] }, (face) =>
    visit(face, {
      isDirichlet: fluxes.kindOn(face.inner, face.side) === 'dirichlet',
      weight: boundary.weights[index] ?? boundaryWeight(fluxes, face),
      data: faces.onBoundary[index++] ?? 0,
    }),
  );
}

/** μ q on the elements at a Dirichlet boundary. SIP has the polynomials' own gradient in place of q. */
function conduction(solved: Solved): DgFunction[] {
  const { u, fluxes, boundary } = solved;
  const { space } = u;
  const domain = new Domain(new BlockStore(), space);
  const rows = onDirichlet(fluxes);
  const gradient =
    fluxes.equation.scheme === 'sip' ? new BrokenGradient(domain).of(u) : solved.gradient(domain, rows);
  const projection = new Projection(domain);
  return weighted(domain, gradient, (element) =>
    rows[element]
      ? (boundary.mu.get(element) ?? fluxes.equation.coefficient[space.phaseOf(element)].constant!)
      : 0,
  ).map((coefficients) => projection.toFunction(coefficients));
}

/** ∫ μ∇u·n by side: μ q·n + τ (g − u) where u is imposed, and `value` − α u elsewhere. */
export function boundaryFluxes(solved: Solved): Map<number, number> {
  const rule = new Quadrature(solved.u.space);
  const totals = new Map<number, number>();
  let flow: DgFunction[] | undefined;
  forEachCondition(solved, (face, { isDirichlet, weight, data }) => {
    if (weight === 0 && data === 0) return;
    const [u, ...vector] = rule
      .enterFace(face)
      .valuesOf([solved.u, ...(isDirichlet ? (flow ??= conduction(solved)) : [])]);
    const normal = isDirichlet ? rule.alongNormal(vector) : undefined;
    const flux = rule.integral((q) =>
      normal
        ? normal[q] + weightAt(weight, q) * (weightAt(data, q) - u[q])
        : weightAt(data, q) - weightAt(weight, q) * u[q],
    );
    totals.set(face.side, (totals.get(face.side) ?? 0) + flux);
  });
  return totals;
}
