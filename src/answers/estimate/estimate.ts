// The error of q ≈ ∇u in the norm ∫ μ |q|², element by element. The true gradient satisfies the equation, has no curl, and has
// neither a jump in its flux across a face nor one along it. The estimate adds up by how much q fails each of these.
import { unresolvedHoles } from '../../forms/resolution/holes.js';
import { longestSide } from '../../mesh/grid.js';
import type { Spot } from '../../mesh/place.js';
import type { DgFunction } from '../../space/dg-function.js';
import type { Domain } from '../../space/domain.js';
import type { Solved } from '../solved.js';
import { FaceTerms } from './face-terms.js';
import { Ledger } from './ledger.js';
import type { Peak } from './narrow-sources.js';
import { SourceDiscount } from './source-discount.js';
import { UnseenData } from './unseen-data.js';
import { addPeaks, addResiduals } from './volume-terms.js';

export interface Estimate {
  /** The whole error, relative to the norm of q. */
  readonly relative: number;
  /** Each element's share of the square of that. */
  readonly squares: Float64Array;
  /**
   * Where to refine; these add up to the same. Among equal cells q is more accurate than u deserves, so its error alone would
   * pick the cells beside larger ones, and fray the mesh. This adds the steps of u, which are alike on all.
   */
  readonly needs: Float64Array;
  readonly spots: readonly Spot[];
}

/** Rounding leaves u wrong by this share of itself, which is no reason to refine. */
const NOISE = 2e-14;
/** What the steps of u count in `needs`. From 0.3 to 4 the meshes are about as good. */
const STEPS_WEIGHT = 0.3;

/** `peaks` are those of the source. `domain` lends its heap. */
export function estimateError(
  solved: Solved,
  domain: Domain,
  q: readonly DgFunction[],
  peaks: readonly Peak[],
): Estimate {
  const { u, fluxes } = solved;
  const { grid, basis } = u.space;
  const ledger = new Ledger(solved, domain, q);
  const discount = new SourceDiscount(solved);
  const holes = [...unresolvedHoles(fluxes)];
  const unseen = new UnseenData(ledger);
  const faces = new FaceTerms(ledger, unseen, new Map(holes.map(({ facet, radius }) => [facet, radius])));
  addResiduals(ledger, unseen);
  faces.addAll();
  const spots = [
    ...addPeaks(ledger, peaks),
    ...discount.spots,
    ...holes.map(({ centre, radius }) => ({
      point: Float64Array.from(centre, (x, axis) => (x - grid.lower[axis]) / grid.spacing[axis]),
      width: (radius * basis.order) / longestSide(grid),
    })),
  ];

  const { squares, flow, derivatives } = ledger;
  const liftings = q.map(({ coefficients }, axis) =>
    derivatives.add(axis, -1, u.coefficients, coefficients.slice()),
  );
  const needs = new Float64Array(squares.length);
  let [error, norm, need] = [0, 0, 0];
  for (let element = 0; element < squares.length; element++) {
    if (!u.space.owns(element)) continue;
    const [weight, mu] = [discount.of(element), fluxes.mu(element)];
    const noise =
      mu *
      ((NOISE * basis.order ** 2) / ledger.length(element)) ** 2 *
      ledger.product(element, u.coefficients);
    norm += weight * (faces.ofResistances.get(element) ?? 0);
    let steps = 0;
    for (let axis = 0; axis < q.length; axis++) {
      norm += weight * ledger.product(element, q[axis].coefficients, flow[axis].coefficients);
      steps += mu * ledger.product(element, liftings[axis]);
    }
    need += needs[element] = weight * Math.max(0, squares[element] + STEPS_WEIGHT * steps - noise);
    error += squares[element] = weight * Math.max(0, squares[element] - noise);
  }
  [error, norm] = [error, norm].map((own) => u.space.ranks.sum(own));
  // A mesh that misses the source whole has q = 0, and is wrong by all of the true norm.
  const unit = Math.max(norm, error) || 1;
  return {
    relative: Math.sqrt(error / unit),
    squares: squares.map((square) => square / unit),
    needs: needs.map((part) => (part / (need || 1)) * (error / unit)),
    spots,
  };
}
