import { Box } from '../../mesh/grid.js';
import type { MeshData } from '../../mesh/mesh.js';
import type { Tree } from '../../mesh/tree.js';

/** The estimate by cells, which are what can be refined. */
export interface CellErrors {
  readonly tree: Tree;
  readonly squares: Float64Array;
  /** How many elements each is the host of. */
  readonly counts: Float64Array;
  /** The share of the squared error that one halving has left there, or NaN if there has been none. */
  readonly rates: Float64Array;
}

/** A small piece may hold the corner that spoils its whole element, so it counts for at least this share of a cell. */
const LEAST_SHARE = 0.25;

function observedRates(tree: Tree, squares: Float64Array, before?: CellErrors): Float64Array {
  if (!before) return squares.map(() => NaN);
  const box = new Box();
  const ancestors = Int32Array.from(squares, (_, cell) => before.tree.locate(tree.box(cell, box).lower));
  const levelsOf = (cell: number): number => tree.depthOf(cell) - before.tree.depthOf(ancestors[cell]);
  const familyOf = (cell: number): number => 32 * ancestors[cell] + levelsOf(cell);
  const sums = new Map<number, number>();
  squares.forEach((square, cell) => sums.set(familyOf(cell), (sums.get(familyOf(cell)) ?? 0) + square));
  return squares.map((_, cell) =>
    levelsOf(cell) === 0
      ? before.rates[ancestors[cell]]
      : (sums.get(familyOf(cell))! / before.squares[ancestors[cell]]) ** (1 / levelsOf(cell)),
  );
}

/** `before` is that of the step from which this tree was refined. */
export function cellErrors(
  { tree, cut }: MeshData,
  byElement: Float64Array,
  before?: CellErrors,
): CellErrors {
  const [squares, counts] = [0, 1].map(() => new Float64Array(tree.count));
  byElement.forEach((square, element) => {
    const cell = cut?.cell[element] ?? element;
    counts[cell]++;
    if (!cut?.irregular.has(element)) squares[cell] += square;
  });
  const pieces = Array.from(cut?.irregularPieces() ?? [], ({ cell, element, volume }) => ({
    cell,
    element,
    size: Math.max(volume, LEAST_SHARE * tree.cellWidth(cell) ** tree.grid.dimension),
  }));
  const sizes = new Float64Array(byElement.length);
  for (const { element, size } of pieces) sizes[element] += size;
  for (const { cell, element, size } of pieces) squares[cell] += (byElement[element] * size) / sizes[element];
  return { tree, squares, counts, rates: observedRates(tree, squares, before) };
}
