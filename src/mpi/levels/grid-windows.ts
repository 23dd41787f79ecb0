// The levels of a uniform grid. Every rank knows all the steps along each axis, and holds a window of each level.
import { MatrixBuilder } from '../../blocks/matrix-builder.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { axesOf, Box, makeGrid, type Grid, type Window } from '../../mesh/grid.js';
import { Tree } from '../../mesh/tree.js';
import type { Transfer } from '../../multigrid/terms.js';
import { Layout } from '../layout.js';
import { windowOf, widened } from '../mesh/own-tree.js';
import type { Part } from '../mesh/part.js';
import { depthFor, type Partition } from '../partition.js';
import { NOBODY } from '../indices.js';
import { linksOf, Route } from '../route.js';
import { LEAST_ELEMENTS, type Parents } from './exchanging.js';
import type { BlockStore } from '../../blocks/block-store.js';
import { squareShape } from '../../blocks/shape.js';
import { identity } from '../../dense/small-matrix.js';

/** The cells that a window has along an axis of `count`. */
export const indicesOf = ({ first, counts }: Window, axis: number, count: number): number[] =>
  Array.from({ length: counts[axis] }, (_, index) => (first[axis] + index) % count);

/** The matrix on only these rows. `placeOf` gives the new column of a term in one of them, or −1. */
function selected(
  matrix: BlockMatrix,
  rows: readonly number[],
  columns: number,
  placeOf: (row: number, column: number) => number,
): BlockMatrix {
  const builder = new MatrixBuilder(matrix.store, { ...matrix.shape, rows: rows.length, columns });
  const { rowStart, terms } = matrix;
  rows.forEach((row, index) => {
    for (let at = rowStart[row]; at < rowStart[row + 1]; at++) {
      const column = placeOf(index, terms.column[at]);
      if (column >= 0) builder.add(index, column, terms.block[at], terms.scale[at]);
    }
  });
  return builder.build(matrix.retainArenas());
}

/** The part of a square matrix on a line that a window has along an axis. */
export function onWindow(line: BlockMatrix, window: Window, axis: number): BlockMatrix {
  const { rows: count } = line.shape;
  const rows = indicesOf(window, axis, count);
  return selected(line, rows, rows.length, (_, column) => {
    const place = (column - window.first[axis] + count) % count;
    return place < rows.length ? place : -1;
  });
}

/** A step that keeps every cell, so that a level can move to one rank. */
export function identityStep(store: BlockStore, cells: number, order: number): Transfer {
  const builder = new MatrixBuilder(store, squareShape(cells, order));
  const { block } = store.kronecker([identity(order)]);
  for (let cell = 0; cell < cells; cell++) builder.add(cell, cell, block, 1);
  const unit = builder.build();
  return { interpolation: unit, restriction: unit, penaltyScale: 1, interfaceScale: 1 };
}

/** What a rank has of one step: the 1D steps from its window to the parents of that, and those parents along each axis. */
export interface WindowStep {
  readonly lines: Transfer[];
  readonly parents: number[][];
}

/** The step from only these cells along each axis. */
export function selectedStep(step: readonly Transfer[], cells: readonly (readonly number[])[]): WindowStep {
  const parents = step.map((): number[] => []);
  const lines = step.map((line, axis) => {
    const [own, { column }] = [parents[axis], line.interpolation.terms];
    const places = cells[axis].map(
      (cell) => (own.at(-1) === column[cell] ? own.length : own.push(column[cell])) - 1,
    );
    const interpolation = selected(line.interpolation, cells[axis], own.length, (row) => places[row]);
    return { ...line, interpolation, restriction: interpolation.transpose() };
  });
  return { lines, parents };
}

/** One rank's window of one level. */
export class GridWindow {
  /** Its cells, as roots of a grid with this level's counts. */
  readonly cells: Tree;
  readonly layout: Layout;

  /** `edges` has, per axis, the ends of all the level's cells in units of the finest. It lies on the ranks of `depth` cuts. */
  private constructor(
    private readonly partition: Partition,
    readonly edges: readonly (readonly number[])[],
    readonly depth: number,
    cells: Tree,
    layout: Layout | Layout['world'],
    isIdle = false,
  ) {
    this.cells = cells;
    if (layout instanceof Layout) this.layout = layout;
    else {
      const indices = axesOf(cells.grid).map((axis) => this.along(axis));
      const { owners, keys } = this.find(indices);
      this.layout = new Layout(
        layout,
        isIdle ? owners.fill(NOBODY) : owners,
        (ghost) => keys[ghost],
        this.cellWith(),
      );
    }
  }

  static finest({ tree, partition, layout }: Part): GridWindow {
    const edges = axesOf(tree.grid).map((axis) =>
      Array.from({ length: tree.grid.cells[axis] + 1 }, (_, edge) => edge),
    );
    return new GridWindow(partition, edges, Infinity, tree, layout);
  }

  /** The level's cells in the window, along an axis. */
  along(axis: number): number[] {
    return indicesOf(this.cells.window, axis, this.cells.grid.cells[axis]);
  }

  /** The next level, with `reach` layers of ghosts. With `onOneRank`, that holds it all. */
  coarser(step: readonly Transfer[], reach: number, onOneRank = false): GridWindow {
    const { partition } = this;
    const { world } = this.layout;
    const edges = step.map(({ interpolation: { terms } }, axis) =>
      this.edges[axis].filter((_, cell) => cell === 0 || terms.column[cell] !== terms.column[cell - 1]),
    );
    const counts = edges.map(({ length }) => length - 1);
    const grid: Grid = makeGrid(counts, [], [], [...this.cells.grid.periodic]);
    const depth = onOneRank ? 0 : Math.min(this.depth, depthFor(new Tree(grid).count, LEAST_ELEMENTS));
    const box = partition.boxOf(world.rank, depth);
    const [lower, upper] = (['lower', 'upper'] as const).map((end) =>
      [0, 1, 2].map(
        (axis) =>
          edges[axis]?.findIndex((edge) => edge >= (box?.[end][axis] ?? 0)) ?? Number(end === 'upper'),
      ),
    );
    const isIdle = !box || lower.some((start, axis) => start >= upper[axis]);
    const window = isIdle
      ? { first: [0, 0, 0], counts: [1, 1, 1] }
      : windowOf(grid, widened({ lower, upper }, reach));
    return new GridWindow(partition, edges, depth, new Tree(grid, undefined, window), world, isIdle);
  }

  stepOf(step: readonly Transfer[]): WindowStep {
    return selectedStep(
      step,
      step.map((_, axis) => this.along(axis)),
    );
  }

  /** Those of a step from the `fine` layout to this level. */
  parentsOf({ lines, parents }: WindowStep, fine: Layout): Parents {
    const product = (key: 'columns' | 'columnSize'): number =>
      lines.reduce((all, { interpolation }) => all * interpolation.shape[key], 1);
    return {
      count: product('columns'),
      size: product('columnSize'),
      route: this.routeTo(parents, fine.owned > 0),
    };
  }

  /** From their owners to the product of these cells along each axis, unless the rank has no use for them. */
  routeTo(indices: readonly (readonly number[])[], isWanted: boolean): Route {
    const { owners, keys } = this.find(indices);
    const links = isWanted ? linksOf(owners) : [];
    return Route.asking(this.layout.world, links, (cell) => keys[cell], this.cellWith());
  }

  /** A cell's key is its number in the whole level. */
  private find([xs, ys, zs = [0]]: readonly (readonly number[])[]): {
    owners: Int32Array;
    keys: Float64Array;
  } {
    const { partition, edges, depth } = this;
    const [nx, ny] = this.cells.grid.cells;
    const count = xs.length * ys.length * zs.length;
    const [owners, keys, corner] = [new Int32Array(count), new Float64Array(count), new Float64Array(3)];
    let at = 0;
    for (const k of zs) {
      for (const j of ys) {
        corner.set([0, edges[1][j], edges[2]?.[k] ?? 0]);
        for (const i of xs) {
          corner[0] = edges[0][i];
          owners[at] = partition.ownerAt(corner, depth);
          keys[at++] = i + nx * (j + ny * k);
        }
      }
    }
    return { owners, keys };
  }

  private cellWith(): (key: number) => number {
    const [whole, box] = [new Tree(this.cells.grid), new Box()];
    return (key) => this.cells.rootAt(whole.box(key, box).lower);
  }
}
