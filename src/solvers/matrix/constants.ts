// Finds the function 1 in another code's basis, and the components on which the matrix annihilates it.
import type { BlockMatrix } from '../../linalg/block-matrix.js';
import { denseAddress } from '../../linalg/block-store.js';
import { compile } from '../../linalg/operator.js';
import { toStencils } from '../../linalg/stencil-matrix.js';
import { UnionFind } from '../../linalg/union-find.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearOperator } from '../../multigrid/iteration.js';
import { ComponentConstant, type Run } from '../../multigrid/null-space.js';

/** A v this small, relative to the diagonal, is rounding: in any one row, and summed with signs over a component. */
const ROW_TOLERANCE = 1e-10;
const SUM_TOLERANCE = 2e-14;

/** Per element: the size of its diagonal block, the largest entry of A v, and vᵀ A v. */
interface Image {
  readonly pattern: Float64Array;
  readonly scale: Float64Array;
  readonly largest: Float64Array;
  readonly energy: Float64Array;
}

function imageOf(matrix: BlockMatrix, operator: LinearOperator, pattern: Float64Array): Image {
  const { rows, rowSize: size } = matrix.shape;
  const { heap } = matrix.store;
  const [v, image] = [0, 1].map(() => new Vector(heap, rows * size));
  const [values, result] = [v.doubles, image.doubles];
  for (let at = 0; at < values.length; at += size) values.set(pattern, at);
  operator.multiply(v, image);
  const [scale, largest, energy] = [0, 1, 2].map(() => new Float64Array(rows));
  matrix.forEachTerm((row, column, block, weight) => {
    for (let i = 0; row === column && i < size; i++)
      scale[row] += Math.abs(weight * heap.f64[(denseAddress(block) >>> 3) + i * (size + 1)]);
  });
  for (let element = 0, at = 0; element < rows; element++) {
    for (let i = 0; i < size; i++, at++) {
      largest[element] = Math.max(largest[element], Math.abs(result[at]));
      energy[element] += values[at] * result[at];
    }
  }
  image.free();
  v.free();
  return { pattern, scale, largest, energy };
}

/** All ones in a nodal basis, or the first mode in a modal one: whichever A annihilates on more elements. */
function constantImage(matrix: BlockMatrix, operator: LinearOperator): Image {
  const annihilated = ({ scale, largest }: Image): number =>
    largest.reduce((count, size, element) => count + Number(size <= 1e-8 * scale[element]), 0);
  const nodal = imageOf(matrix, operator, new Float64Array(matrix.shape.rowSize).fill(1));
  if (2 * annihilated(nodal) > matrix.shape.rows) return nodal;
  const modal = imageOf(matrix, operator, new Float64Array(matrix.shape.rowSize).fill(1, 0, 1));
  return annihilated(modal) > annihilated(nodal) ? modal : nodal;
}

export function constantPattern(matrix: BlockMatrix): Float64Array {
  const operator = compile(toStencils(matrix));
  const { pattern } = constantImage(matrix, operator);
  operator.free();
  return pattern;
}

/** The null space of a Neumann or periodic matrix. `operator` applies the matrix. */
export function undeclaredNullSpace(matrix: BlockMatrix, operator: LinearOperator): ComponentConstant[] {
  const { pattern, scale, largest, energy } = constantImage(matrix, operator);
  const groups = new UnionFind(matrix.shape.rows);
  matrix.forEachTerm((row, column) => groups.join(row, column));
  const { labels, count } = groups.label();
  const [total, limit] = [new Float64Array(count), new Float64Array(count)];
  labels.forEach((label, element) => {
    total[label] += largest[element] <= ROW_TOLERANCE * scale[element] ? energy[element] : Infinity;
    limit[label] += SUM_TOLERANCE * scale[element];
  });
  const runs = new Map<number, Run[]>();
  labels.forEach((label, element) => {
    if (Math.abs(total[label]) > limit[label]) return;
    const known = runs.get(label) ?? runs.set(label, []).get(label)!;
    if (known.at(-1)?.end === element) known.at(-1)!.end++;
    else known.push({ begin: element, end: element + 1, pattern, mass: 1 });
  });
  return Array.from(runs.values(), (component) => new ComponentConstant(matrix.store.heap, component));
}
