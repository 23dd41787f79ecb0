import { OUTSIDE, type Elements, type FaceVisitor } from './elements.js';
import { Box, type Grid } from './grid.js';

/** The nodes of a refined tree: the roots first, and 2^d siblings in a row. */
export interface Refinement {
  /** A node's first child, or ~cell for a leaf. */
  readonly firstChild: Int32Array;
  /** Per cell, its node, its depth, and its lower corner in grid units (three entries each). */
  readonly node: Int32Array;
  readonly depth: Uint8Array;
  readonly corner: Float64Array;
}

const WIDTH_AT_DEPTH = Float64Array.from({ length: 64 }, (_, depth) => 2 ** -depth);

/** Quadtrees or octrees on a grid of roots. Cells are in lexicographic order of roots and Morton order within one. */
export class Tree implements Elements {
  readonly count: number;
  readonly rootCount: number;

  /** A uniform mesh has no refinement, and stores nothing per cell. */
  constructor(
    readonly grid: Grid,
    readonly refinement?: Refinement,
  ) {
    this.rootCount = grid.cells[0] * grid.cells[1] * grid.cells[2];
    this.count = refinement?.node.length ?? this.rootCount;
  }

  box(cell: number, box: Box): Box {
    const { lower, width } = box;
    const { cells, dimension } = this.grid;
    const size = this.refinement ? WIDTH_AT_DEPTH[this.refinement.depth[cell]] : 1;
    for (let axis = 0, rest = cell; axis < 3; axis++) {
      width[axis] = axis < dimension ? size : 1;
      if (this.refinement) lower[axis] = this.refinement.corner[3 * cell + axis];
      else {
        const next = Math.floor(rest / cells[axis]);
        lower[axis] = rest - next * cells[axis];
        rest = next;
      }
    }
    return box;
  }

  /** The cell at a point in grid units, or OUTSIDE if that cell is narrower than `leastWidth`. */
  locate(point: Float64Array, leastWidth = 0): number {
    const { cells, dimension } = this.grid;
    let node = 0;
    for (let axis = dimension - 1; axis >= 0; axis--)
      node = node * cells[axis] + Math.min(cells[axis] - 1, Math.floor(point[axis]));
    if (!this.refinement) return node;
    const { firstChild } = this.refinement;
    for (let width = 0.5; firstChild[node] >= 0; width /= 2) {
      if (width < leastWidth) return OUTSIDE;
      node = firstChild[node];
      for (let axis = 0; axis < dimension; axis++) {
        if (point[axis] >= cells[axis] || Math.floor(point[axis] / width) % 2 === 1) node += 1 << axis;
      }
    }
    return ~firstChild[node];
  }

  /** Each face is found from its smaller cell, or between equal cells from the lower. */
  forEachInteriorFace(visit: FaceVisitor): void {
    const { cells, dimension, periodic } = this.grid;
    if (!this.refinement) return this.forEachUniformFace(visit);
    const face = new Box();
    const { lower } = face;
    for (let cell = 0; cell < this.count; cell++) {
      const width = this.box(cell, face).width[0];
      for (let axis = 0; axis < dimension; axis++) {
        const start = lower[axis];
        if (start + width < cells[axis] || periodic[axis]) {
          lower[axis] = start + width < cells[axis] ? start + width : 0;
          const above = this.locate(lower, width);
          lower[axis] = start + width;
          if (above !== OUTSIDE) visit(axis, cell, above, face);
        }
        if (width < 1 && (start > 0 || periodic[axis])) {
          const position = start > 0 ? start : cells[axis];
          lower[axis] = position - width;
          const below = this.locate(lower, 2 * width);
          lower[axis] = position;
          if (below !== OUTSIDE) visit(axis, below, cell, face);
        }
        lower[axis] = start;
      }
    }
  }

  private forEachUniformFace(visit: FaceVisitor): void {
    const { cells, dimension, periodic } = this.grid;
    const face = new Box();
    const { lower } = face;
    for (let cell = 0; cell < this.count; cell++) {
      for (let axis = 0, stride = 1; axis < dimension; stride *= cells[axis++]) {
        if (++lower[axis] < cells[axis]) visit(axis, cell, cell + stride, face);
        else if (periodic[axis]) visit(axis, cell, cell - stride * (cells[axis] - 1), face);
        lower[axis]--;
      }
      for (let axis = 0; axis < dimension && ++lower[axis] === cells[axis]; axis++) lower[axis] = 0;
    }
  }

  forEachBoundaryFace(visit: FaceVisitor): void {
    const { cells, dimension, periodic } = this.grid;
    const face = new Box();
    for (let cell = 0; cell < this.count; cell++) {
      const { lower, width } = this.box(cell, face);
      let onSide = false;
      for (let axis = 0; axis < dimension; axis++) {
        if (periodic[axis]) continue;
        const start = lower[axis];
        if (start === 0) visit(axis, OUTSIDE, cell, face);
        if ((lower[axis] += width[axis]) === cells[axis]) visit(axis, cell, OUTSIDE, face);
        onSide ||= start === 0 || lower[axis] === cells[axis];
        lower[axis] = start;
      }
      // The rest of an inner line of a uniform mesh touches nothing before its last cell.
      if (!this.refinement && !onSide) cell += Math.max(0, cells[0] - 2 - lower[0]);
    }
  }
}
