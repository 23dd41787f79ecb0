import { OUTSIDE, type Elements, type FaceVisitor } from './elements.js';
import { Box, type Grid, type Window } from './grid.js';
import type { Share } from './share.js';
import { ALONE } from '../runtime/ranks.js';
import type { Region } from '../geometry/region.js';

/** The nodes of a refined tree: the roots first, and 2^d siblings in a row. */
export interface Refinement {
  /** A node's first child, or ~cell for a leaf, or ABSENT. */
  readonly firstChild: Int32Array;
  /** Per cell, its node, its depth, and its lower corner in grid units (three entries each). */
  readonly node: Int32Array;
  readonly depth: Uint8Array;
  readonly corner: Float64Array;
}

/** For a node that only other ranks hold. */
export const ABSENT = -(2 ** 31);

const cellOf = (leaf: number): number => (leaf === ABSENT ? OUTSIDE : ~leaf);

const WIDTH_AT_DEPTH = Float64Array.from({ length: 64 }, (_, depth) => 2 ** -depth);

/** Per side of a cell: the cell beyond it, unless that is smaller or there is none. */
function cellsBeside(
  { grid: { dimension }, window: { counts: cells }, wraps: periodic }: Tree,
  { firstChild, node: nodeOf }: Refinement,
): Int32Array {
  const sides = 2 * dimension;
  // A node's neighbour is its sibling, its parent's neighbour, or a child of that. Parents come before their children.
  const nodes = new Int32Array(sides * firstChild.length);
  for (let root = 0; root < cells[0] * cells[1] * cells[2]; root++) {
    for (let axis = 0, stride = 1, at = sides * root; axis < dimension; stride *= cells[axis++], at += 2) {
      const [index, last] = [Math.floor(root / stride) % cells[axis], cells[axis] - 1];
      nodes[at] = index > 0 ? root - stride : periodic[axis] ? root + stride * last : OUTSIDE;
      nodes[at + 1] = index < last ? root + stride : periodic[axis] ? root - stride * last : OUTSIDE;
    }
  }
  for (let node = 0; node < firstChild.length; node++) {
    for (let child = 0, first = firstChild[node]; first >= 0 && child < 1 << dimension; child++) {
      for (let side = 0; side < sides; side++) {
        const axis = side >> 1;
        const beyond = ((child >> axis) & 1) === (side & 1) ? nodes[sides * node + side] : node;
        const isSplit = beyond !== OUTSIDE && firstChild[beyond] >= 0;
        nodes[sides * (first + child) + side] = isSplit ? firstChild[beyond] + (child ^ (1 << axis)) : beyond;
      }
    }
  }
  const beside = new Int32Array(sides * nodeOf.length);
  for (let cell = 0, at = 0; cell < nodeOf.length; cell++) {
    for (let side = 0; side < sides; side++) {
      const beyond = nodes[sides * nodeOf[cell] + side];
      beside[at++] = beyond === OUTSIDE || firstChild[beyond] >= 0 ? OUTSIDE : cellOf(firstChild[beyond]);
    }
  }
  return beside;
}

/** Quadtrees or octrees on a grid of roots. Cells are in lexicographic order of roots and Morton order within one. */
export class Tree implements Elements {
  readonly count: number;
  readonly rootCount: number;
  /** Per axis, whether the last root meets the first. */
  readonly wraps: boolean[];
  share?: Share;
  private beside?: Int32Array;
  private onSides?: Int32Array;

  /** A uniform mesh has no refinement, and stores nothing per cell. One of several `ranks` has only a `window` of the roots. */
  constructor(
    readonly grid: Grid,
    readonly refinement?: Refinement,
    readonly window: Window = { first: [0, 0, 0], counts: grid.cells },
    readonly ranks = ALONE,
  ) {
    const { counts } = window;
    this.wraps = grid.periodic.map((isPeriodic, axis) => isPeriodic && counts[axis] === grid.cells[axis]);
    this.rootCount = counts[0] * counts[1] * counts[2];
    this.count = refinement?.node.length ?? this.rootCount;
  }

  box(cell: number, box: Box): Box {
    const { lower, width } = box;
    const { cells, dimension } = this.grid;
    const { first, counts } = this.window;
    const size = this.cellWidth(cell);
    for (let axis = 0, rest = cell; axis < 3; axis++) {
      width[axis] = axis < dimension ? size : 1;
      if (this.refinement) lower[axis] = this.refinement.corner[3 * cell + axis];
      else {
        const next = Math.floor(rest / counts[axis]);
        const position = first[axis] + rest - next * counts[axis];
        lower[axis] = position < cells[axis] ? position : position - cells[axis];
        rest = next;
      }
    }
    return box;
  }

  /** Whether the window has any of a box of roots. */
  meets({ lower, width }: Region): boolean {
    const { first, counts } = this.window;
    return first.every((start, axis) =>
      [start, start - this.grid.cells[axis]].some(
        (from) => lower[axis] < from + counts[axis] && from < lower[axis] + width[axis],
      ),
    );
  }

  /** The root at a point in grid units, or OUTSIDE if the window lacks it. */
  rootAt(point: ArrayLike<number>): number {
    const { cells, dimension } = this.grid;
    const { first, counts } = this.window;
    let root = 0;
    for (let axis = dimension - 1; axis >= 0; axis--) {
      let index = Math.min(cells[axis] - 1, Math.floor(point[axis])) - first[axis];
      if (index < 0) index += cells[axis];
      if (index >= counts[axis]) return OUTSIDE;
      root = root * counts[axis] + index;
    }
    return root;
  }

  /** The same for a cell. */
  locate(point: Float64Array): number {
    const { cells, dimension } = this.grid;
    let node = this.rootAt(point);
    if (!this.refinement || node === OUTSIDE) return node;
    const { firstChild } = this.refinement;
    for (let width = 0.5; firstChild[node] >= 0; width /= 2) {
      node = firstChild[node];
      for (let axis = 0; axis < dimension; axis++) {
        if (point[axis] >= cells[axis] || Math.floor(point[axis] / width) % 2 === 1) node += 1 << axis;
      }
    }
    return cellOf(firstChild[node]);
  }

  depthOf(cell: number): number {
    return this.refinement?.depth[cell] ?? 0;
  }

  cellWidth(cell: number): number {
    return this.refinement ? WIDTH_AT_DEPTH[this.refinement.depth[cell]] : 1;
  }

  /** Each face is found from its smaller cell, or between equal cells from the lower. */
  forEachInteriorFace(visit: FaceVisitor, only = -1): void {
    const { cells, dimension } = this.grid;
    const [first, end] = only < 0 ? [0, dimension] : [only, only + 1];
    if (!this.refinement) return this.forEachGridFace(visit, only);
    const { depth } = this.refinement;
    const beside = (this.beside ??= cellsBeside(this, this.refinement));
    const face = new Box();
    const { lower } = face;
    for (let cell = 0; cell < this.count; cell++) {
      const width = this.box(cell, face).width[0];
      for (let axis = first, at = 2 * (dimension * cell + first); axis < end; axis++, at += 2) {
        const start = lower[axis];
        lower[axis] = start + width;
        if (beside[at + 1] >= 0) visit(axis, cell, beside[at + 1], face);
        lower[axis] = start || cells[axis];
        if (beside[at] >= 0 && depth[beside[at]] < depth[cell]) visit(axis, beside[at], cell, face);
        lower[axis] = start;
      }
    }
  }

  /** The faces of a tree without refinement. `elementOf` may give each cell an element, or OUTSIDE. An image has millions. */
  forEachGridFace(visit: FaceVisitor, only: number, elementOf?: Int32Array): void {
    const { cells, dimension } = this.grid;
    const { wraps, window } = this;
    const { first, counts } = window;
    const [firstAxis, end] = only < 0 ? [0, dimension] : [only, only + 1];
    const strides = [1, counts[0], counts[0] * counts[1]];
    const face = new Box();
    const { lower } = face;
    const index = new Int32Array(3);
    lower.set(first);
    for (let cell = 0; cell < this.count; cell++) {
      const element = elementOf ? elementOf[cell] : cell;
      for (let axis = firstAxis; element !== OUTSIDE && axis < end; axis++) {
        const isLast = index[axis] + 1 === counts[axis];
        if (isLast && !wraps[axis]) continue;
        const next = cell + strides[axis] * (isLast ? -index[axis] : 1);
        const above = elementOf ? elementOf[next] : next;
        lower[axis]++;
        if (above !== OUTSIDE) visit(axis, element, above, face);
        lower[axis]--;
      }
      for (let axis = 0; axis < dimension; axis++) {
        if (++lower[axis] === cells[axis]) lower[axis] = 0;
        if (++index[axis] < counts[axis]) break;
        index[axis] = 0;
        lower[axis] = first[axis];
      }
    }
  }

  forEachBoundaryFace(visit: FaceVisitor): void {
    const { cells, dimension, periodic } = this.grid;
    const face = new Box();
    for (const cell of (this.onSides ??= this.findCellsOnSides())) {
      const { lower, width } = this.box(cell, face);
      for (let axis = 0; axis < dimension; axis++) {
        if (periodic[axis]) continue;
        const start = lower[axis];
        if (start === 0) visit(axis, OUTSIDE, cell, face);
        if ((lower[axis] += width[axis]) === cells[axis]) visit(axis, cell, OUTSIDE, face);
        lower[axis] = start;
      }
    }
  }

  private findCellsOnSides(): Int32Array {
    const { cells, dimension, periodic } = this.grid;
    const box = new Box();
    const [length] = this.window.counts;
    const found = [];
    for (let cell = 0; cell < this.count; cell++) {
      const { lower, width } = this.box(cell, box);
      let onSide = false;
      for (let axis = 0; axis < dimension; axis++)
        onSide ||= !periodic[axis] && (lower[axis] === 0 || lower[axis] + width[axis] === cells[axis]);
      if (onSide) found.push(cell);
      // The rest of an inner line of a uniform mesh touches nothing before its last cell.
      else if (!this.refinement) cell += Math.max(0, length - 2 - (cell % length));
    }
    return Int32Array.from(found);
  }
}
