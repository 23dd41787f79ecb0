// Walks over all the geometry that needs quadrature: once coarsely for the topology, and again for each degree.
import {
  integrateFace,
  integrateSubcell,
  type FaceSide,
  type Resolution,
  type SegmentSink,
  type SurfaceSink,
} from '../../geometry/subcell-quadrature.js';
import { VOID } from '../../geometry/formula.js';
import type { Subcell } from '../../geometry/subcell.js';
import { overlap, type Region } from '../../geometry/region.js';
import { OUTSIDE, positionFromAbove, sideOf } from '../elements.js';
import { Box } from '../grid.js';
import { MIXED, type CutCells } from './cut-cells.js';

/** The part of a cell's subcell with one mask. */
export interface SubcellPart {
  readonly cell: number;
  readonly subcell: Subcell;
  readonly mask: number;
}

/** A plane across `axis`, in which subcells meet. */
export interface Plane {
  readonly axis: number;
  /** The side of the box, if it is one. */
  readonly side: number;
  /** Across a periodic side. Points are then in the coordinates of the lower part. */
  readonly wraps: boolean;
  /** The smaller cell's width, in grid units. */
  readonly cellWidth: number;
}

export interface ContactVisitor {
  /** For a subcell, or a face of one. `size` is its longest side, relative to its cell's. */
  resolution(size: number): Resolution;
  /** A part is absent beyond a side of the box. */
  contact(plane: Plane, below?: SubcellPart, above?: SubcellPart): SegmentSink | null;
}

export interface GeometryVisitor extends ContactVisitor {
  volume(part: SubcellPart): SegmentSink | null;
  surface(from: SubcellPart, to: SubcellPart): SurfaceSink | null;
  /** Whether the face between two subcells of one cell is of no interest. */
  skips?(first: Subcell, second: Subcell): boolean;
}

/** A face of the tree that a zero set may touch. */
export interface CellFace {
  readonly axis: number;
  readonly lower: number;
  readonly upper: number;
  readonly box: Box;
}

type CellSide = FaceSide & { readonly cell: number };

function longestSide({ width }: Region, dimension: number, without = -1): number {
  let longest = 0;
  for (let axis = 0; axis < dimension; axis++)
    if (axis !== without && width[axis] > longest) longest = width[axis];
  return longest;
}

function visitSubcellFace(
  plane: Plane,
  below: CellSide | undefined,
  above: CellSide | undefined,
  visitor: ContactVisitor,
  within?: Region,
): void {
  const sides = below && above ? [below, above] : [(below ?? above)!];
  const { axis, cellWidth } = plane;
  let face = overlap(sides[0].subcell.region, sides.at(-1)!.subcell.region, axis);
  if (face && within) face = overlap(face, within, axis);
  if (!face) return;
  const resolution = visitor.resolution(longestSide(face, sides[0].subcell.dimension, axis) / cellWidth);
  integrateFace(sides, axis, face, resolution, (first, second) =>
    visitor.contact(
      plane,
      below && { cell: below.cell, subcell: below.subcell, mask: first },
      above && { cell: above.cell, subcell: above.subcell, mask: below ? second : first },
    ),
  );
}

function visitInnerFaces(
  cell: number,
  subcells: readonly Subcell[],
  plane: Plane,
  visitor: GeometryVisitor,
): void {
  const { axis } = plane;
  const startingAt = new Map<number, Subcell[]>();
  for (const subcell of subcells) {
    const position = subcell.region.lower[axis];
    if (!startingAt.get(position)?.push(subcell)) startingAt.set(position, [subcell]);
  }
  for (const subcell of subcells) {
    const position = subcell.region.lower[axis] + subcell.region.width[axis];
    for (const next of startingAt.get(position) ?? []) {
      if (overlap(subcell.region, next.region, axis) && !visitor.skips?.(subcell, next))
        visitSubcellFace(plane, { cell, subcell, position }, { cell, subcell: next, position }, visitor);
    }
  }
}

export function visitCell(cells: CutCells, cell: number, visitor: GeometryVisitor): void {
  const subcells = cells.subcellsOf(cell);
  const { dimension } = cells.tree.grid;
  const cellWidth = cells.tree.cellWidth(cell);
  for (const subcell of subcells) {
    integrateSubcell(subcell, visitor.resolution(longestSide(subcell.region, dimension) / cellWidth), {
      volume: (mask) => visitor.volume({ cell, subcell, mask }),
      surface: (from, to) => visitor.surface({ cell, subcell, mask: from }, { cell, subcell, mask: to }),
    });
  }
  for (let axis = 0; subcells.length > 1 && axis < dimension; axis++)
    visitInnerFaces(cell, subcells, { axis, side: OUTSIDE, wraps: false, cellWidth }, visitor);
}

/** The subcells of a cell whose lower (0) or upper (1) end is at a position. */
function touching(
  cells: CutCells,
  cell: number,
  axis: number,
  position: number,
  end: number,
): (CellSide | undefined)[] {
  if (cell === OUTSIDE) return [undefined];
  const sides = [];
  for (const subcell of cells.subcellsOf(cell))
    if (subcell.region.lower[axis] + end * subcell.region.width[axis] === position)
      sides.push({ cell, subcell, position });
  return sides;
}

export function visitCellFace(
  cells: CutCells,
  { axis, lower, upper, box }: CellFace,
  visitor: ContactVisitor,
): void {
  const { grid } = cells.tree;
  const onSide = lower === OUTSIDE || upper === OUTSIDE;
  const plane = {
    axis,
    side: onSide ? sideOf(axis, upper) : OUTSIDE,
    wraps: !onSide && box.lower[axis] === grid.cells[axis],
    cellWidth: box.width[axis],
  };
  const above = touching(cells, upper, axis, positionFromAbove(grid, axis, box), 0);
  for (const first of touching(cells, lower, axis, box.lower[axis], 1))
    for (const second of above) visitSubcellFace(plane, first, second, visitor, box);
}

/**
 * The faces of the tree that have a mixed cell beside them, and those on the boundary that are `named`. Unless faces are to
 * `stayWhole`, also those between two phases, or a phase and the outside.
 */
export function facesNeedingQuadrature(
  cells: CutCells,
  stayWhole: boolean,
  named: (face: CellFace) => boolean,
): CellFace[] {
  const faces: CellFace[] = [];
  const collect = (axis: number, lower: number, upper: number, face: Box): void => {
    const below = lower === OUTSIDE ? VOID : cells.phase[lower];
    const above = upper === OUTSIDE ? VOID : cells.phase[upper];
    if (below !== MIXED && above !== MIXED) {
      if (below === above) return;
      const mayStay = stayWhole || lower === OUTSIDE || upper === OUTSIDE;
      if (mayStay && !((below === VOID || above === VOID) && named({ axis, lower, upper, box: face })))
        return;
    }
    const box = new Box();
    for (let k = 0; k < 3; k++) {
      box.lower[k] = face.lower[k];
      box.width[k] = face.width[k];
    }
    faces.push({ axis, lower, upper, box });
  };
  cells.tree.forEachInteriorFace(collect);
  cells.tree.forEachBoundaryFace(collect);
  return faces;
}
