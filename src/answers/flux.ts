// The scheme's own flux through the boundary. Testing the discrete equations with v = 1 leaves just these terms beside the
// sources, so they balance on any mesh.
import { BlockStore } from '../blocks/block-store.js';
import { fieldsOf } from '../forms/coefficient.js';
import { forEachFace, weightAt, type Face } from '../forms/faces.js';
import type { Fluxes } from '../forms/fluxes.js';
import { boundaryWeight, onDirichlet } from '../forms/penalty.js';
import { boxLength } from '../mesh/grid.js';
import type { DgFunction } from '../space/dg-function.js';
import { Domain } from '../space/domain.js';
import { ElementSampler } from '../space/space.js';
import { drained, type Outlet } from './catchments.js';
import { BrokenGradient } from './derivatives.js';
import { Quadrature } from './quadrature.js';
import type { BoundarySamples, Solved } from './solved.js';
import { flowOf } from './weighted.js';

/** `onCells` has μ at the Gauss points of all whole cells, if that is at hand. */
export function sampleBoundary(fluxes: Fluxes, onCells?: Float64Array): BoundarySamples {
  const { space, equation } = fluxes;
  const { size } = space;
  const entries = fieldsOf(equation);
  const [mu, weights] = [entries.map(() => new Map<number, Float64Array>()), [] as (number | Float64Array)[]];
  if (
    equation.conditions.some((condition) => condition?.alpha?.some(({ constant }) => constant === undefined))
  )
    forEachFace(space, { tags: ['boundary'] }, (face) => weights.push(boundaryWeight(fluxes, face)));
  if (entries.flat().every(({ constant }) => constant !== undefined)) return { mu, weights };
  const sampler = new ElementSampler(space);
  onDirichlet(fluxes).forEach((isMarked, element) => {
    for (let index = 0; isMarked && index < entries.length; index++) {
      const field = entries[index][space.phaseOf(element)];
      if (field.constant !== undefined) continue;
      const samples =
        space.rules?.volumes.get(element)?.sample(space.grid, field) ??
        onCells?.slice(element * size, (element + 1) * size) ??
        sampler.sample(field, element, new Float64Array(size));
      mu[index].set(element, samples);
    }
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
  skipsWalls = false,
): void {
  let index = 0;
  forEachFace(fluxes.space, { tags: ['boundary'], skipsWalls }, (face) =>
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
  const normals = new Set<number>();
  forEachFace(
    space,
    { tags: ['boundary'], around: rows, skipsWalls: fluxes.skipsWalls },
    ({ inner, side, axis }) => {
      if (fluxes.kindOn(inner, side) === 'dirichlet') normals.add(axis);
    },
  );
  const axes = normals.has(-1) || fluxes.equation.tensor ? undefined : normals;
  const gradient =
    fluxes.equation.scheme === 'sip'
      ? new BrokenGradient(domain).of(u)
      : solved.gradient(domain, { rows, axes });
  return flowOf(domain, fluxes.equation, gradient, (field, element, _, index) =>
    rows[element] ? (field.constant ?? boundary.mu[index].get(element)!) : 0,
  );
}

/** Rounding leaves this share of τ u in a flux. That is worth a warning past the second share of the fluxes, if μ spans the third factor. */
const [ROUNDING, NOTICEABLE, BARRIER] = [4 * Number.EPSILON, 1e-3, 1e4];

/** Through one side, with the error that rounding leaves in it. */
export interface SideFlux {
  flux: number;
  noise: number;
}

/** @internal */
declare module '../mesh/share.js' {
  interface Share {
    readonly drained: typeof drained;
    /** Over all ranks. */
    summed(totals: ReadonlyMap<number, SideFlux>): Map<number, SideFlux>;
  }
}

/** ∫ μ∇u·n by side: μ q·n + τ (g − u) where u is imposed, and `value` − α u elsewhere. */
export function boundaryFluxes(solved: Solved): Map<number, SideFlux> {
  const { fluxes, excess } = solved;
  const { space } = fluxes;
  const rule = new Quadrature(space);
  const totals = new Map<number, SideFlux>();
  const add = (side: number, flux: number, noise = 0): void => {
    const total = totals.get(side) ?? totals.set(side, { flux: 0, noise: 0 }).get(side)!;
    total.flux += flux;
    total.noise += noise;
  };
  const outlets: (Outlet & { side: number; stiffness: number })[] = [];
  let flow: DgFunction[] | undefined;
  forEachCondition(
    solved,
    (face, { isDirichlet, weight, data }) => {
      if ((weight === 0 && data === 0) || !space.owns(face.inner)) return;
      const [u, ...vector] = rule
        .enterFace(face)
        .valuesOf([solved.u, ...(isDirichlet ? (flow ??= conduction(solved)) : [])]);
      const normal = isDirichlet ? rule.alongNormal(vector) : undefined;
      const flux = rule.integral((q) =>
        normal
          ? normal[q] + weightAt(weight, q) * (weightAt(data, q) - u[q])
          : weightAt(data, q) - weightAt(weight, q) * u[q],
      );
      add(face.side, flux, ROUNDING * rule.integral((q) => weightAt(weight, q) * Math.abs(u[q])));
      const stiffness = rule.integral((q) => weightAt(weight, q));
      const conductivity = isDirichlet
        ? Infinity
        : (stiffness / rule.integral(() => 1)) * boxLength(fluxes.space.grid);
      outlets.push({ element: face.inner, side: face.side, stiffness, conductivity });
    },
    fluxes.skipsWalls && !solved.faces.hasWallData,
  );
  for (const { side, strength, place } of solved.pointSources)
    if (side !== undefined && space.owns(place.element)) add(side, -strength);
  // Of an element's faces, the stiffest takes its heat.
  outlets.sort((a, b) => b.stiffness - a.stiffness);
  (space.share?.drained ?? drained)(fluxes, outlets, excess).forEach((heat, outlet) =>
    add(outlets[outlet].side, -heat),
  );
  return space.share?.summed(totals) ?? totals;
}

/** The sum over the sides that are `wanted`, with a warning if rounding spoils it. */
export function fluxThrough(
  { fluxes }: Solved,
  totals: ReadonlyMap<number, SideFlux>,
  wanted: (side: number) => boolean,
): { flux: number; warning?: string } {
  let [flux, noise, largest] = [0, 0, 0];
  for (const [side, total] of totals) {
    largest = Math.max(largest, Math.abs(total.flux));
    if (wanted(side)) [flux, noise] = [flux + total.flux, noise + total.noise];
  }
  const hasBarrier = fluxes.range[1] > BARRIER * fluxes.range[0] || fluxes.resistances.hasWeak;
  if (!hasBarrier || noise <= NOTICEABLE * largest) return { flux };
  const warning = `Rounding leaves the fluxes uncertain by ${noise.toExponential(0)}, because a good conductor is held at a value while little passes the poor one beside it. Cut it out of the domain and hold its surface, or make its value 0.`;
  return { flux, warning };
}
