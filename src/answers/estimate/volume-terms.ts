import { findPlace, type Spot } from '../../mesh/place.js';
import { longestSide } from '../../mesh/grid.js';
import { Vector } from '../../runtime/vector.js';
import type { CheckedField } from '../../validation/field.js';
import type { Ledger } from './ledger.js';
import type { Peak } from './narrow-sources.js';
import type { UnseenData } from './unseen-data.js';

/** The residual holds the top modes of f. If its square is below this share of that of f, the modes beyond them do not matter. */
const RESOLVED = 1e-4;

function projected({ domain, projection }: Ledger, fields: readonly CheckedField[]): Float64Array {
  const vector = new Vector(domain.store.heap, domain.space.unknowns);
  projection.fromFields(fields, vector);
  return vector.doubles.slice();
}

/** f + ∇·(μ q) − σ u and the curl of q, as far as the elements' polynomials can hold them; and the rest of the data. */
export function addResiduals(ledger: Ledger, unseen: UnseenData): void {
  const { solved, domain, q, flow, factors, derivatives, squares } = ledger;
  const { space, bases } = domain;
  const { fluxes, source, u } = solved;
  const f = source instanceof Float64Array ? source : projected(ledger, source);
  const [reaction] = ledger.times(fluxes.equation.reaction, [u]);
  const residual = f.slice();
  for (let at = 0; at < f.length; at++) residual[at] -= reaction[at];
  flow.forEach((part, axis) => derivatives.add(axis, 1, part.coefficients, residual));
  const means = new Float64Array(squares.length);
  ledger.projection.means(residual, 1, means);
  const curls = (space.axes.length === 2 ? [0] : space.axes).map((i) => {
    const j = (i + 1) % space.axes.length;
    const curl = derivatives.add(i, 1, q[j].coefficients, new Float64Array(space.unknowns));
    return derivatives.add(j, -1, q[i].coefficients, curl);
  });

  const isResolved = new Uint8Array(squares.length);
  for (let element = 0; element < squares.length; element++) {
    const mu = fluxes.mu(element);
    // The faces account for the residual's mean, which on a singular problem also holds the defect of the data.
    const unmet = Math.max(
      0,
      ledger.product(element, residual) - means[element] ** 2 * bases.volume(element),
    );
    let sum = unmet / mu;
    for (const curl of curls) sum += mu * ledger.product(element, curl);
    squares[element] += factors.volume * ledger.length(element) ** 2 * sum;
    isResolved[element] = Number(unmet < RESOLVED * ledger.product(element, f));
  }
  unseen.addVolumes(f, reaction, (element) => isResolved[element] === 1);
}

/** A peak of f that falls between the quadrature points may be missed whole, with all the energy that it brings. */
export function addPeaks(ledger: Ledger, peaks: readonly Peak[]): Spot[] {
  const { mesh, fluxes } = ledger.solved;
  const { axes, basis, grid } = ledger.domain.space;
  return peaks.flatMap(({ at, radius, height }) => {
    const width = (radius * basis.order) / longestSide(grid);
    const corners = 2 ** axes.length;
    const energy = 3 * height ** 2 * radius ** (axes.length + 2);
    const spots: Spot[] = [];
    for (let corner = 0; corner < corners; corner++) {
      const place = findPlace(
        mesh,
        at.map((x, axis) => x + radius * (((corner >> axis) & 1) - 0.5)),
      );
      if (!place || ledger.cellWidth(place.element) <= 2 * width) continue;
      ledger.squares[place.element] += energy / (corners * fluxes.mu(place.element));
      spots.push({ point: place.point, width });
    }
    return spots;
  });
}
