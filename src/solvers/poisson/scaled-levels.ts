// Where μ changes little from cell to cell, A is close to S A₁ S in all but the smoothest modes, for S = √(μ / μ₁) and
// the matrix A₁ of a constant μ₁. So the levels above degree 1 may be those of A₁, which are in tensor form.
import type { StoredLevel, StoredTransfer } from '../../backends/backend.js';
import { perCell } from '../../backends/grid-cells.js';
import type { MomentLevel } from '../../backends/linear/moments.js';
import type { PointValues } from '../../backends/pointwise/cells.js';
import { chainedTransfer, diagonalTransfer } from '../../backends/scaled-transfer.js';
import { elementwiseTransfer } from '../../backends/stencil/elementwise.js';
import { Basis } from '../../basis/basis.js';
import { eigenbasis } from '../../forms/eigenbasis.js';
import type { Equation } from '../../forms/equation.js';
import { Domain } from '../../space/domain.js';
import { Space } from '../../space/space.js';
import type { PoissonSettings } from './settings.js';
import { TensorDiscretisation } from './tensor-discretisation.js';

/** The levels of A₁ above `linear`, with the substitution u = S⁻¹ v on top and the way back to u at the bottom. */
export function scaledLevels(
  { store, space }: Domain,
  standIn: Equation,
  mu: PointValues,
  linear: MomentLevel,
  settings: PoissonSettings,
): StoredLevel[] {
  const { heap } = store;
  const { elements, axes, unknowns } = space;
  const typicalMu = standIn.coefficient[0].constant!;
  const degrees = [standIn.degree, ...settings.degrees.slice(0, -1)];
  const bases = degrees.map((degree) => eigenbasis(degree, standIn));
  const levels = new TensorDiscretisation(new Domain(store, new Space(elements, bases[0])), standIn).levels({
    ...settings,
    degrees: degrees.slice(1),
    coarsenMesh: false,
  });
  const injection = (from: Basis, to: Basis, count: number): StoredTransfer =>
    elementwiseTransfer(store, space.perAxis(from.restriction(0, 1, to)), count);

  const inverseRoots = diagonalTransfer(heap, unknowns, (entries) => {
    const values = mu.values.doubles;
    for (let at = 0; at < unknowns; at++) entries[at] = Math.sqrt(typicalMu / values[at]);
  });
  const substitution = chainedTransfer(
    heap,
    inverseRoots,
    unknowns,
    injection(bases[0], space.basis, elements.count),
  );
  levels[0] = { ...levels[0], substitution };

  // At degree 1 the diagonal of M_μ stands for μ at the Gauss points.
  const [size, moments] = [2 ** axes.length, 3 ** axes.length];
  const roots = diagonalTransfer(heap, size * linear.count, (entries) => {
    const { f64 } = heap;
    const volumes = perCell(linear.grid.widths);
    for (let at = 0; at < entries.length; at++) {
      const moment = 2 * (at & 1) + 3 * (at & 2) + (size > 4 ? 4.5 * (at & 4) : 0);
      const cell = at >> axes.length;
      entries[at] = Math.sqrt(f64[linear.mu / 8 + moments * cell + moment] / volumes[cell] / typicalMu);
    }
  });
  const transfer = chainedTransfer(
    heap,
    injection(Basis.gauss(2), bases.at(-1)!, linear.count),
    size * linear.count,
    roots,
  );
  return levels.with(-1, { ...levels.at(-1)!, transfer });
}
