// Iᵀ M_μ I, Iᵀ T I and Iᵀ R I for the injection I from degree 1, on a uniform grid.
import { MomentLevel } from '../backends/linear/moments.js';
import type { PointValues, PointwiseCells } from '../backends/pointwise/cells.js';
import { Basis } from '../basis/basis.js';
import { gaussRule } from '../basis/legendre.js';
import { applyKronecker, kroneckerProduct, smallMatrix, type SmallMatrix } from '../dense/small-matrix.js';
import type { Address } from '../runtime/kernels.js';
import type { Domain } from '../space/domain.js';
import { forEachFace } from './faces.js';
import type { Fluxes } from './fluxes.js';
import { boundaryWeight } from './penalty.js';
import { addWeightedSums } from './point-weights.js';
import { lineBasis } from './regular-cells.js';
import type { Tree } from '../mesh/tree.js';

/** φ₀², φ₀φ₁ and φ₁² in the rows, at these points and times these weights. */
function productsAt(basis: Basis, points: Float64Array, weights: Float64Array): SmallMatrix {
  return smallMatrix(3, points.length, (moment, q) => {
    const values = basis.at(points[q]);
    return weights[q] * values[moment >> 1] * values[(moment + 1) >> 1];
  });
}

/** ∫ τ u v and ∫ α u v. */
function addBoundary({ store, space }: Domain, fluxes: Fluxes, basis: Basis, moments: Address): void {
  const { points, weights } = gaussRule(space.basis.order);
  const across = productsAt(basis, points, weights);
  const ends = [0, 1].map((end) => productsAt(basis, Float64Array.of(end), Float64Array.of(1)));
  const onSide = (side: number, samples: Float64Array): Float64Array =>
    applyKronecker(
      space.axes.map((axis) => (axis === side >> 1 ? ends[side & 1] : across)),
      samples,
    );
  const ones = new Float64Array(space.size / space.basis.order).fill(1);
  const ofOne: Float64Array[] = [];
  forEachFace(space, { tags: ['boundary'] }, (face) => {
    const weight = boundaryWeight(fluxes, face);
    const [scale, values] =
      typeof weight === 'number'
        ? [weight, (ofOne[face.side] ??= onSide(face.side, ones))]
        : [1, onSide(face.side, weight)];
    const factor = scale * face.box.measure(space.grid, face.axis);
    const { f64 } = store.heap;
    for (let index = 0, at = moments / 8 + values.length * face.inner; index < values.length; index++)
      f64[at + index] += factor * values[index];
  });
}

/** The moments of τ, which is constant on a face: those of φ₀² and φ₁² are 1, and that of φ₀φ₁ is 0. */
function addInteriorPenalties(
  { store, penalties: moments, dimension, grid }: MomentLevel,
  cells: PointwiseCells,
): void {
  const { f64 } = store.heap;
  const { neighbours, penalties } = cells;
  const size = 3 ** (dimension - 1);
  for (let side = 0, at = moments / 8; side < neighbours.length; side += 2, at += size) {
    if (neighbours[side] < 0 && !grid.periodic[(side >> 1) % dimension]) continue;
    f64[at] = f64[at + 2] = penalties[side];
    if (dimension === 3) f64[at + 6] = f64[at + 8] = penalties[side];
  }
}

/** The level of degree 1 below these cells, in the basis of its Gauss points. */
export function linearMoments(domain: Domain, fluxes: Fluxes, cells: PointwiseCells): MomentLevel {
  const { store, space, bases } = domain;
  const { grid, axes } = space;
  const basis = Basis.gauss(2);
  // A Robin side that is rigid only in part keeps its penalties, but not the lifting that goes with them.
  const dirichlet = new Array<boolean>(2 * axes.length).fill(true);
  forEachFace(space, { tags: ['boundary'] }, ({ inner, side }) => {
    dirichlet[side] &&= fluxes.kindOn(inner, side) === 'dirichlet';
  });
  const { window, wraps } = space.elements as Tree;
  const level = new MomentLevel(store, {
    basis: lineBasis(basis),
    widths: axes.map((axis) => new Float64Array(window.counts[axis]).fill(grid.spacing[axis])),
    periodic: wraps,
    dirichlet: dirichlet.map((holds) => !space.ranks.any(!holds)),
  });
  const { points, weights } = gaussRule(space.basis.order);
  const table = space.perAxis(productsAt(basis, points, weights)).reduce(kroneckerProduct);
  const add = ({ values }: PointValues, moments: Address): void =>
    addWeightedSums(table, bases.volume(0), values, moments);
  add(cells.mu, level.mu);
  if (cells.sigma) add(cells.sigma, level.remainder);
  addBoundary(domain, fluxes, basis, level.remainder);
  addInteriorPenalties(level, cells);
  return level;
}
