// Where μ is rough, no coarser grid can follow it. The hierarchy then ends in a scalar problem, which algebraic multigrid coarsens.
import type { StoredLevel } from '../../backends/backend.js';
import { pointTransfer, scalarLevels } from '../../backends/scalar/levels.js';
import { SparseRows } from '../../backends/scalar/sparse-rows.js';
import { chainedTransfer } from '../../backends/scaled-transfer.js';
import { elementwiseTransfer } from '../../backends/stencil/elementwise.js';
import { Basis } from '../../basis/basis.js';
import { applyKronecker, column, transposed } from '../../dense/small-matrix.js';
import { eigenbasis } from '../../forms/eigenbasis.js';
import type { Fluxes } from '../../forms/fluxes.js';
import { elementMeans } from '../../forms/material.js';
import { finiteVolumes } from '../../forms/network.js';
import { MILD_ASPECT } from '../../mesh/grid-coarsening.js';
import type { Discretisation } from './discretisation.js';
import type { PoissonSettings } from './settings.js';

/** The axes along which some cell conducts so much less than along another that sweeps leave its higher modes alone. */
export function weakAxes(fluxes: Fluxes): boolean[] {
  const { axes, grid, elements } = fluxes.space;
  const weak = axes.map(() => false);
  const strength = (element: number, axis: number): number =>
    fluxes.across(element, axis) / grid.spacing[axis] ** 2;
  for (let element = 0; element < (fluxes.material.across ? elements.count : 1); element++) {
    let strongest = 0;
    for (const axis of axes) strongest = Math.max(strongest, strength(element, axis));
    for (const axis of axes) weak[axis] ||= strongest > MILD_ASPECT ** 2 * strength(element, axis);
  }
  return weak.map((isWeak) => fluxes.space.ranks.any(isWeak));
}

/** From a value at each scalar point to the polynomials of `basis`. Along the `weak` axes the points are its Gauss points. */
function fromPoints(
  { domain: { store, space, bases } }: Discretisation,
  basis: Basis,
  weak: readonly boolean[],
): StoredLevel['transfer'] {
  const { count } = space.elements;
  const size = basis.order ** weak.length;
  const unit = new Float64Array(basis.order).fill(1, 0, 1);
  const isConstant = !weak.includes(true);
  // With weak axes, this marks the modes that hold the points' values, and a second step changes the basis.
  const factors = weak.map((isWeak) =>
    column(isConstant ? basis.constant : isWeak ? unit.map(() => 1) : unit),
  );
  const pattern = applyKronecker(factors, Float64Array.of(1));
  const modes = Int32Array.from(pattern.keys()).filter((mode) => pattern[mode] !== 0);
  const points = isConstant ? 1 : modes.length;
  const functions = SparseRows.of(store.heap, points * count, size * count, (visit) => {
    for (let element = 0; element < count; element++) {
      // The first mode of an element's own basis is the function 1.
      if (bases.hasOwn(element)) visit(element, size * element, 1);
      else
        for (let at = 0; at < modes.length; at++)
          visit(points * element + (at % points), size * element + modes[at], pattern[modes[at]]);
    }
  });
  const transfer = pointTransfer(functions, (element) => points * element);
  if (isConstant) return transfer;
  const change = weak.map((isWeak) => (isWeak ? basis.fromGauss : transposed(basis.rotation)));
  return chainedTransfer(store.heap, elementwiseTransfer(store, change, count), size * count, transfer);
}

/** A discretisation's levels, which lower only the degree, and the scalar ones below them. */
export function withAlgebraicLevels(
  discretisation: Discretisation,
  settings: PoissonSettings,
): StoredLevel[] {
  const { domain, fluxes } = discretisation;
  const { space, store } = domain;
  const { reaction } = fluxes.equation;
  const levels = discretisation.levels(settings);
  const degree = settings.degrees.at(-1);
  const basis =
    degree === undefined
      ? space.basis
      : settings.cellwise
        ? Basis.legendre(degree + 1)
        : eigenbasis(degree, fluxes.equation);
  const weak = settings.keepsWeakAxes ? weakAxes(fluxes) : space.axes.map(() => false);
  const counts = weak.map((isWeak) => (isWeak ? basis.order : 1));
  const reactions =
    discretisation.reactions ??
    (reaction.some(({ constant }) => constant !== 0) ? elementMeans(space, reaction) : undefined);
  return store.heap.scope(() => [
    ...levels.with(-1, { ...levels.at(-1)!, transfer: fromPoints(discretisation, basis, weak) }),
    // Among many islands some are hard to coarsen, so with one sweep iterations would grow with their number.
    ...(space.share?.scalarLevels ?? scalarLevels)(
      finiteVolumes(domain, fluxes, counts, reactions),
      discretisation.scaling ? 2 : 1,
    ),
  ]);
}
