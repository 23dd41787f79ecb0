import type { Box, Grid } from './grid.js';
import type { Share } from './share.js';

/** Sides of the box are numbered 2·axis for the lower and 2·axis + 1 for the upper. */
export const SIDE_NAMES = ['xMin', 'xMax', 'yMin', 'yMax', 'zMin', 'zMax', 'domain'] as const;

export const DOMAIN_SIDE = 6;

/** In place of an element, beyond a side of the box. */
export const OUTSIDE = -1;

/**
 * A rectangular face across `axis`, between two elements. In `face`, lower[axis] is its position as seen from the
 * lower element, and width[axis] is h, the smaller adjacent cell's width.
 */
export type FaceVisitor = (axis: number, lower: number, upper: number, face: Box) => void;

/** One of the two elements is OUTSIDE. The face is on `side`, if that is given, and else on a side of the box. */
export type BoundaryVisitor = (axis: number, lower: number, upper: number, face: Box, side?: number) => void;

/** What the discretisation needs to know of a mesh. */
export interface Elements {
  readonly grid: Grid;
  readonly count: number;
  /** Present if these are only one rank's elements. */
  readonly share?: Share;
  /** Fills and returns `box` with the box on which the element's polynomials are based. */
  box(element: number, box: Box): Box;
  /** The width of an element that is one whole cell, in grid units, or else 0. */
  cellWidth(element: number): number;
  /** It may leave out the faces that are not across `only`, if that is an axis. */
  forEachInteriorFace(visit: FaceVisitor, only?: number): void;
  /** It may leave out the faces on DOMAIN_SIDE if it `skipsWalls`. It does so only where they come last. */
  forEachBoundaryFace(visit: BoundaryVisitor, skipsWalls?: boolean): void;
}

export function sideOf(axis: number, upper: number): number {
  return 2 * axis + (upper === OUTSIDE ? 1 : 0);
}

/** The face's position as seen from its upper element, which differs across a periodic side. */
export function positionFromAbove(grid: Grid, axis: number, face: Box): number {
  return face.lower[axis] === grid.cells[axis] ? 0 : face.lower[axis];
}
