// Which rows of the matrix can be applied from point values, and the numbers that they need.
import type { LineBasis, PointwiseCells } from '../backends/pointwise/cells.js';
import type { Basis } from '../basis/basis.js';
import { gaussRule } from '../basis/legendre.js';
import { sum } from '../dense/small-matrix.js';
import { OUTSIDE, sideOf } from '../mesh/elements.js';
import { Box } from '../mesh/grid.js';
import { HEAP_LIMIT } from '../runtime/heap.js';
import type { Domain } from '../space/domain.js';
import type { Equation } from './equation.js';
import { forEachFace } from './faces.js';
import type { Fluxes } from './fluxes.js';
import { hangingContacts, type HangingSides } from './hanging-faces.js';
import { boundaryWeight } from './penalty.js';

/**
 * Where the smoother's fit to μ is off by more than the first factor, a cell's exact block saves iterations, and is
 * worth a little memory. Past the second, CG may stall without it, so it is worth nearly all.
 */
const [ROUGH, VERY_ROUGH] = [4, 15];
const littleMemory = (unknowns: number): number => 2 ** 27 + 50 * unknowns;
const mostMemory = (unknowns: number): number => 0.75 * HEAP_LIMIT - 100 * unknowns;
/** Each such cell brings about this many blocks. */
const BLOCKS_PER_CELL = 20;

export interface CellLinks {
  /** Per side of a cell: the cell of its own size beyond it, or −1. */
  readonly neighbours: Int32Array;
  readonly hanging: HangingSides;
  /** The elements whose rows must be assembled; and those, with the cells whose M_μ these rows need. */
  readonly assembled: Uint8Array;
  readonly near: Uint8Array;
}

/** The cells that are fitted worst, as many as memory allows. */
function roughCells({ space }: Domain, misfit: Float64Array): number[] {
  const rough: number[] = [];
  for (let cell = 0; cell < misfit.length; cell++) if (misfit[cell] > ROUGH) rough.push(cell);
  const bytes = BLOCKS_PER_CELL * 8 * space.size ** 2;
  return rough
    .sort((a, b) => misfit[b] - misfit[a])
    .filter(
      (cell, rank) =>
        (rank + 1) * bytes <= (misfit[cell] > VERY_ROUGH ? mostMemory : littleMemory)(space.unknowns),
    );
}

/** The elements beside a jump of μ, unless their blocks would take too much memory. */
export function besideJumps(fluxes: Fluxes): number[] | undefined {
  const { elements, size, unknowns } = fluxes.space;
  const found = new Set<number>();
  elements.forEachInteriorFace(
    (_, lower, upper) => fluxes.areApart(lower, upper) && found.add(lower).add(upper),
  );
  return fluxes.space.ranks.max(found.size * BLOCKS_PER_CELL * 8 * size ** 2 - mostMemory(unknowns)) <= 0
    ? [...found]
    : undefined;
}

/** A row is regular if its cell is a whole box that meets whole boxes, or a side with a constant α, and is not `atJumps` of μ. */
export function linkCells(
  domain: Domain,
  { conditions }: Equation,
  misfit: Float64Array = new Float64Array(),
  atJumps: readonly number[] = [],
): CellLinks {
  const { space, bases, facets } = domain;
  const { elements, axes } = space;
  const sides = 2 * axes.length;
  const neighbours = new Int32Array(sides * elements.count).fill(-1);
  const special = new Uint8Array(elements.count);
  for (const element of [...bases.own.keys(), ...roughCells(domain, misfit), ...atJumps])
    special[element] = 1;
  for (const { inner, outer } of facets) special[inner] = special[outer === OUTSIDE ? inner : outer] = 1;
  const assembled = special.slice();
  elements.forEachBoundaryFace((axis, lower, upper, { width }, side = sideOf(axis, upper)) => {
    const element = Math.max(lower, upper);
    const alpha = conditions[side]?.alpha?.[space.phaseOf(element)];
    if (alpha && alpha.constant === undefined) assembled[element] = 1;
    // Smaller cells outside the domain divide this side.
    if (width[0] !== elements.cellWidth(element)) special[element] = assembled[element] = 1;
  });
  const hanging = new Map<number, number[]>();
  const link = (side: number, beyond: number, isAlike: boolean): void => {
    if (isAlike) neighbours[side] = beyond;
    else if (!hanging.get(side)?.push(beyond)) hanging.set(side, [beyond]);
  };
  // A row holds the flux of each cell above it, which cannot be had from point values if that is special or lifts a cut element.
  const liftsCut = new Uint8Array(elements.count);
  elements.forEachInteriorFace((axis, lower, upper) => {
    if (lower === upper || bases.hasOwn(lower) || bases.hasOwn(upper)) {
      assembled[lower] = assembled[upper] = 1;
      liftsCut[upper] |= 1 << axis;
      return;
    }
    const isAlike = elements.cellWidth(lower) === elements.cellWidth(upper);
    link(sides * lower + 2 * axis + 1, upper, isAlike);
    link(sides * upper + 2 * axis, lower, isAlike);
    assembled[lower] |= special[upper];
  });
  hanging.forEach((beyond, side) => {
    if (side % 2 === 1 && beyond.some((cell) => liftsCut[cell] & (1 << ((side % sides) >> 1))))
      assembled[Math.floor(side / sides)] = 1;
  });
  const near = new Uint8Array(elements.count);
  for (let element = 0; element < elements.count; element++) {
    let linked = false;
    for (let side = 0; side < sides; side++)
      linked ||= neighbours[sides * element + side] >= 0 || hanging.has(sides * element + side);
    // The block of a cell on its own may be singular.
    if (!linked) assembled[element] = 1;
    if (!assembled[element]) continue;
    near[element] = 1;
    for (let side = 1; side < sides; side += 2) {
      const above = neighbours[sides * element + side];
      for (const cell of above >= 0 ? [above] : (hanging.get(sides * element + side) ?? [])) near[cell] = 1;
    }
  }
  return { neighbours, hanging, assembled, near };
}

export function lineBasis(basis: Basis): LineBasis {
  return {
    derivative: basis.derivative,
    atLower: basis.at(0),
    atUpper: basis.at(1),
    weights: gaussRule(basis.order).weights,
  };
}

/** The same G and T as `assembleOperators` gives, for the scheme `ldg`. */
export function pointwiseCells(
  { space, bases }: Domain,
  fluxes: Fluxes,
  { neighbours, hanging, assembled }: CellLinks,
  weights: Pick<PointwiseCells, 'mu' | 'sigma'>,
): PointwiseCells {
  const { elements, grid, basis } = space;
  const { dimension } = grid;
  const volumes = new Float64Array(elements.count);
  const stiffness = new Float64Array(dimension * elements.count);
  const penalties = new Float64Array(neighbours.length);
  const dirichlet = new Uint8Array(neighbours.length);
  const box = new Box();
  for (let cell = 0, at = 0; cell < elements.count; cell++) {
    const { width } = elements.box(cell, box);
    volumes[cell] = bases.volume(cell);
    for (let axis = 0; axis < dimension; axis++, at++) {
      const h = width[axis] * grid.spacing[axis];
      const area = volumes[cell] / h;
      // A cell that is its own neighbour has an assembled row, but coarse levels read its τ here.
      const next = grid.periodic[axis] && width[axis] === grid.cells[axis] ? cell : neighbours[2 * at + 1];
      stiffness[at] = area / h;
      if (next >= 0)
        penalties[2 * at + 1] = penalties[2 * (next * dimension + axis)] =
          area * fluxes.interiorPenalty({ inner: cell, outer: next, axis, h });
    }
  }
  forEachFace(space, { tags: ['boundary'] }, (face) => {
    if (face.facet) return;
    const at = 2 * (dimension * face.inner + face.axis) + (face.sign > 0 ? 1 : 0);
    dirichlet[at] = Number(fluxes.kindOn(face.inner, face.side) === 'dirichlet');
    const weight = boundaryWeight(fluxes, face);
    // Only coarse levels read the mean of an α that varies.
    penalties[at] =
      (typeof weight === 'number' ? weight : sum(weight) / weight.length) * face.box.measure(grid, face.axis);
  });
  return {
    dimension,
    basis: lineBasis(basis),
    ...weights,
    assembled,
    volumes,
    stiffness,
    neighbours,
    penalties,
    dirichlet,
    hanging: hangingContacts(space, fluxes, hanging, dirichlet),
  };
}
