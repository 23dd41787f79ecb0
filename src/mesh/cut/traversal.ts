// Walks over all the geometry that needs quadrature: once coarsely for the topology, and again for each degree.
import {
  integrateFace,
  integrateSubcell,
  type FaceSide,
  type PointSink,
  type Resolution,
} from '../../geometry/subcell-quadrature.js';
import type { Subcell } from '../../geometry/subcell.js';
import { overlap, type Region } from '../../geometry/region.js';
import { OUTSIDE, positionFromAbove, sideOf } from '../elements.js';
import { axesOf, Box } from '../grid.js';
import { MIXED, type CutCells } from './cut-cells.js';

/** The part of a cell's subcell with one mask. */
export interface SubcellPart {
  readonly cell: number;
  readonly subcell: Subcell;
  readonly mask: number;
}

/** A flat contact across `axis`. A part is absent beyond a side of the box. */
export interface Contact {
  readonly axis: number;
  readonly below?: SubcellPart;
  readonly above?: SubcellPart;
  /** The side of the box, if it is one. */
  readonly side: number;
  /** Across a periodic side. Points are then in the coordinates of the lower part. */
  readonly wraps: boolean;
  /** The smaller cell's width, in grid units. */
  readonly cellWidth: number;
}

export interface GeometryVisitor {
  resolution(subcell: Subcell): Resolution;
  volume(part: SubcellPart): PointSink | null;
  surface(from: SubcellPart, to: SubcellPart): ((point: Float64Array, area: Float64Array) => void) | null;
  contact(contact: Contact): PointSink | null;
  /** Whether to skip the faces between two subcells of one cell that agree on it. */
  readonly skipsInnerFaces: boolean;
}

type ContactVisitor = Pick<GeometryVisitor, 'resolution' | 'contact'>;

/** A face of the tree that a zero set may touch. */
export interface CellFace {
  readonly axis: number;
  readonly lower: number;
  readonly upper: number;
  readonly box: Box;
}

function needsQuadrature({ phase }: CutCells, lower: number, upper: number): boolean {
  if (lower === OUTSIDE || upper === OUTSIDE) return phase[Math.max(lower, upper)] === MIXED;
  return phase[lower] === MIXED || phase[lower] !== phase[upper];
}

/** Remembers the sink of each key, since most lines of a subcell meet the same parts. */
function memoised<Sink>(): (key: number, find: () => Sink) => Sink {
  const sinks = new Map<number, Sink>();
  return (key, find) => (sinks.has(key) ? sinks.get(key)! : sinks.set(key, find()).get(key)!);
}

function visitSubcellFace(
  cells: (number | undefined)[],
  sides: FaceSide[],
  face: Region,
  about: Omit<Contact, 'below' | 'above'>,
  visitor: ContactVisitor,
): void {
  const sink = memoised<PointSink | null>();
  integrateFace(sides, about.axis, face, visitor.resolution(sides[0].subcell), (masks) =>
    sink(masks[0] * 2 ** 26 + (masks[1] ?? 0), () => {
      let present = 0;
      const [below, above] = cells.map((cell) =>
        cell === undefined ? undefined : { cell, subcell: sides[present].subcell, mask: masks[present++] },
      );
      return visitor.contact({ ...about, below, above });
    }),
  );
}

export function visitCell(cells: CutCells, cell: number, visitor: GeometryVisitor): void {
  const subcells = cells.subcellsOf(cell);
  const axes = axesOf(cells.tree.grid);
  const cellWidth = cells.regionOf(cell).width[0];
  for (const subcell of subcells) {
    const volume = memoised<PointSink | null>();
    const surface = memoised<ReturnType<GeometryVisitor['surface']>>();
    integrateSubcell(subcell, visitor.resolution(subcell), {
      volume: (mask) => volume(mask, () => visitor.volume({ cell, subcell, mask })),
      surface: (from, to) =>
        surface(from * 2 ** 26 + to, () =>
          visitor.surface({ cell, subcell, mask: from }, { cell, subcell, mask: to }),
        ),
    });
    for (const axis of axes) {
      const position = subcell.region.lower[axis] + subcell.region.width[axis];
      for (const next of subcells) {
        const face =
          next.region.lower[axis] === position &&
          overlap(subcell.region, next.region, axes.toSpliced(axis, 1));
        if (!face || (visitor.skipsInnerFaces && subcell.agreesWith(next))) continue;
        visitSubcellFace(
          [cell, cell],
          [
            { subcell, position },
            { subcell: next, position },
          ],
          face,
          { axis, side: OUTSIDE, wraps: false, cellWidth },
          visitor,
        );
      }
    }
  }
}

export function visitCellFace(
  cells: CutCells,
  { axis, lower, upper, box }: CellFace,
  visitor: ContactVisitor,
): void {
  const { grid } = cells.tree;
  const along = axesOf(grid).toSpliced(axis, 1);
  const touching = (cell: number, position: number, end: number): FaceSide[] =>
    cells
      .subcellsOf(cell)
      .flatMap((subcell) =>
        subcell.region.lower[axis] + end * subcell.region.width[axis] === position
          ? [{ subcell, position }]
          : [],
      );
  const below = lower === OUTSIDE ? [] : touching(lower, box.lower[axis], 1);
  const above = upper === OUTSIDE ? [] : touching(upper, positionFromAbove(grid, axis, box), 0);
  const onSide = lower === OUTSIDE || upper === OUTSIDE;
  const about = {
    axis,
    side: onSide ? sideOf(axis, upper) : OUTSIDE,
    wraps: !onSide && box.lower[axis] === grid.cells[axis],
    cellWidth: box.width[axis],
  };
  const pairs = onSide
    ? [...below, ...above].map((side) => [side])
    : below.flatMap((first) => above.map((second) => [first, second]));
  const present = [lower, upper].map((cell) => (cell === OUTSIDE ? undefined : cell));
  for (const sides of pairs) {
    const face = sides.reduce<Region | null>(
      (common, { subcell }) => common && overlap(common, subcell.region, along),
      box,
    );
    if (face) visitSubcellFace(present, sides, face, about, visitor);
  }
}

/** The faces of the tree for which `needsQuadrature` holds. */
export function facesNeedingQuadrature(cells: CutCells): CellFace[] {
  const faces: CellFace[] = [];
  const collect = (axis: number, lower: number, upper: number, face: Box): void => {
    if (!needsQuadrature(cells, lower, upper)) return;
    const box = new Box();
    box.lower.set(face.lower);
    box.width.set(face.width);
    faces.push({ axis, lower, upper, box });
  };
  cells.tree.forEachInteriorFace(collect);
  cells.tree.forEachBoundaryFace(collect);
  return faces;
}
