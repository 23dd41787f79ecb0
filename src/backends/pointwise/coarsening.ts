// Point values on a coarser grid, at the same degree. G_c is exact, and of Iᵀ M_μ I and Iᵀ T I the diagonals are kept.
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { MatrixBuilder } from '../../blocks/matrix-builder.js';
import { kroneckerStencils } from '../../blocks/kronecker-stencils.js';
import { transposed } from '../../dense/small-matrix.js';
import { DenseArena } from '../../runtime/dense-arena.js';
import { DOUBLE, Vector } from '../../runtime/vector.js';
import { gridNeighbours, perCell, type GridCells, type LineStep } from '../grid-cells.js';
import { Operator } from '../stencil/operator.js';
import { summarised, type PointValues, type PointwiseCells } from './cells.js';

/** From a weight's values along an axis to the diagonal of Iᵀ M_w I, over the coarse width. */
function lumping({ interpolation }: LineStep, fine: Float64Array, coarse: Float64Array): BlockMatrix {
  const { store, shape } = interpolation;
  const builder = new MatrixBuilder(store, { ...shape, rows: shape.columns, columns: shape.rows });
  interpolation.forEachTerm((slab, parent, block, scale) => {
    const factor = transposed(store.factors(block)[0]);
    const squares = store.kronecker([{ ...factor, values: factor.values.map((value) => value * value) }]);
    builder.add(parent, slab, squares.block, (squares.scale * scale * scale * fine[slab]) / coarse[parent]);
  });
  return builder.build();
}

/** Sums the penalties on the sides of each coarse cell. A side is a Dirichlet boundary if all its parts are. */
function coarseSides(
  cells: PointwiseCells,
  steps: readonly LineStep[],
  neighbours: Int32Array,
): Pick<PointwiseCells, 'penalties' | 'dirichlet'> {
  const { dimension } = cells;
  const penalties = new Float64Array(neighbours.length);
  const dirichlet = new Uint8Array(neighbours.length).fill(1);
  const parents = steps.map(({ interpolation }) => interpolation.terms.column);
  const position = new Int32Array(dimension);
  for (let cell = 0; cell < cells.volumes.length; cell++) {
    let parent = 0;
    for (let axis = dimension - 1; axis >= 0; axis--)
      parent = parent * steps[axis].interpolation.shape.columns + parents[axis][position[axis]];
    for (let side = 0; side < 2 * dimension; side++) {
      const axis = side >> 1;
      if (parents[axis][position[axis] + (side & 1 ? 1 : -1)] === parents[axis][position[axis]]) continue;
      const [from, to] = [2 * dimension * cell + side, 2 * dimension * parent + side];
      penalties[to] += cells.penalties[from] * (neighbours[to] < 0 ? 1 : steps[axis].penaltyScale);
      dirichlet[to] &= cells.dirichlet[from];
    }
    for (let axis = 0; axis < dimension && ++position[axis] === parents[axis].length; axis++)
      position[axis] = 0;
  }
  return { penalties, dirichlet };
}

/** The coarse point values are temporaries of the caller's scope. */
export function coarserCells(
  cells: PointwiseCells,
  fine: GridCells,
  steps: readonly LineStep[],
  coarse: GridCells,
): PointwiseCells {
  const { heap } = cells.mu.values;
  const { dimension, basis } = cells;
  const volumes = perCell(coarse.widths);
  const stiffness = new Float64Array(dimension * volumes.length);
  for (let axis = 0; axis < dimension; axis++) {
    const areasOverWidths = perCell(
      coarse.widths.map((along, k) => (k === axis ? along.map((h) => 1 / h) : along)),
    );
    areasOverWidths.forEach((value, cell) => (stiffness[dimension * cell + axis] = value));
  }
  const lump = new Operator(
    kroneckerStencils([steps.map((step, axis) => lumping(step, fine.widths[axis], coarse.widths[axis]))]),
  );
  const length = volumes.length * basis.atLower.length ** dimension;
  const lumped = ({ values }: PointValues): PointValues => {
    const arena = heap.scopes.adopt(new DenseArena(heap));
    const result = new Vector(heap, length, DOUBLE, arena.allocate(DOUBLE * (length + 3)));
    lump.multiply(values, result);
    return { ...summarised(result, basis.weights, dimension), arena };
  };
  const [mu, sigma] = [lumped(cells.mu), cells.sigma && lumped(cells.sigma)];
  lump.free();
  const neighbours = gridNeighbours(coarse);
  const assembled = new Uint8Array(volumes.length);
  return {
    hanging: new Map(),
    dimension,
    basis,
    mu,
    sigma,
    assembled,
    volumes,
    stiffness,
    neighbours,
    ...coarseSides(cells, steps, neighbours),
  };
}
