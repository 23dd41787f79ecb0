import type { Region } from '../geometry/region.js';

/** The root cells of a mesh. Positions in grid units count root cells from the lower corner. */
export interface Grid {
  readonly dimension: number;
  /** These four have three entries; an unused axis is one cell of width 1 at 0. */
  readonly cells: readonly number[];
  readonly lower: readonly number[];
  readonly spacing: readonly number[];
  readonly periodic: readonly boolean[];
}

/** Consecutive root cells along each of the three axes. On a periodic axis they may run on past its end. */
export interface Window {
  readonly first: readonly number[];
  readonly counts: readonly number[];
}

export function makeGrid(cells: number[], lower: number[], spacing: number[], periodic: boolean[]): Grid {
  const padded = <T>(list: T[], filler: T): T[] => [0, 1, 2].map((axis) => list[axis] ?? filler);
  return {
    dimension: cells.length,
    cells: padded(cells, 1),
    lower: padded(lower, 0),
    spacing: padded(spacing, 1),
    periodic: padded(periodic, false),
  };
}

/** One axis of a grid, as a grid of dimension 1. */
export function axisGrid({ cells, lower, spacing, periodic }: Grid, axis: number): Grid {
  return makeGrid([cells[axis]], [lower[axis]], [spacing[axis]], [periodic[axis]]);
}

export function axesOf({ dimension }: { readonly dimension: number }): number[] {
  return [0, 1, 2].slice(0, dimension);
}

/** The longest side of the box. */
export function boxLength(grid: Grid): number {
  return Math.max(...axesOf(grid).map((axis) => grid.cells[axis] * grid.spacing[axis]));
}

/** That of a root cell. */
export function longestSide({ spacing, dimension }: Grid): number {
  return Math.max(...spacing.slice(0, dimension));
}

/** A physical coordinate of a region's centre. */
export function centreOf(grid: Grid, { lower, width }: Region, axis: number): number {
  return axis < grid.dimension ? grid.lower[axis] + grid.spacing[axis] * (lower[axis] + width[axis] / 2) : 0;
}

/** A box in grid units. Loops refill one of these, so that there is no object per element. */
export class Box {
  readonly lower = new Float64Array(3);
  readonly width = new Float64Array([1, 1, 1]);

  /** Fills `part` with one of its 2^d halves. */
  child(index: number, dimension: number, part: Box): void {
    for (let axis = 0; axis < dimension; axis++) {
      part.width[axis] = this.width[axis] / 2;
      part.lower[axis] = this.lower[axis] + ((index >> axis) & 1) * part.width[axis];
    }
  }

  /** The physical volume, or the area of the faces across the axis `without`. */
  measure({ spacing }: Grid, without = -1): number {
    let product = 1;
    for (let axis = 0; axis < 3; axis++) if (axis !== without) product *= this.width[axis] * spacing[axis];
    return product;
  }

  /** Writes the physical coordinates along `axis` of the box's reference `points`. */
  place(grid: Grid, axis: number, points: Float64Array, coordinates: Float64Array): void {
    for (let q = 0; q < points.length; q++) {
      coordinates[q] =
        grid.lower[axis] + grid.spacing[axis] * (this.lower[axis] + this.width[axis] * points[q]);
    }
  }
}
