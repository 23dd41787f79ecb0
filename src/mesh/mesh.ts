import { InputError } from '../errors.js';
import { checkInteger, checkKeys, checkList, checkNumber, isList, reject } from '../validation/checks.js';
import { CheckedField, type Field } from '../validation/field.js';
import { makeGrid, type Grid } from './grid.js';
import { checkCellCount } from './limits.js';
import { refine, sizeRule } from './refinement.js';
import { Tree } from './tree.js';

export interface MeshOptions {
  /** Cells per axis: two or three positive integers. */
  cells: readonly number[];
  /** Corners of the box; the unit box by default. */
  lower?: readonly number[];
  upper?: readonly number[];
  periodic?: readonly boolean[];
  /** A cell is halved along every axis while its longest edge exceeds this at its centre. */
  size?: Field;
}

/** An immutable mesh, which any number of problems may share. */
export interface Mesh {
  readonly dimension: number;
  readonly elementCount: number;
  readonly phaseCount: number;
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}

/** What the library keeps behind a `Mesh`. */
export interface MeshData {
  readonly tree: Tree;
  readonly phases: number;
  readonly seconds: number;
}

const meshData = new WeakMap<Mesh, MeshData>();

export function dataOf(mesh: Mesh): MeshData {
  return meshData.get(mesh) ?? reject('mesh', 'the result of createMesh', mesh);
}

function readGrid(options: MeshOptions): { grid: Grid; lower: number[]; upper: number[] } {
  const dimension = isList(options.cells) ? options.cells.length : 0;
  if (dimension !== 2 && dimension !== 3)
    reject('mesh.cells', 'two or three positive integers', options.cells);
  const cells = checkList('mesh.cells', options.cells, dimension, (name, count) =>
    checkInteger(name, count, 1),
  );
  checkCellCount(
    'mesh.cells',
    cells.reduce((a, b) => a * b),
    dimension,
  );
  const lower = checkList('mesh.lower', options.lower ?? cells.map(() => 0), dimension, checkNumber);
  const upper = checkList('mesh.upper', options.upper ?? cells.map(() => 1), dimension, checkNumber);
  const periodic = checkList(
    'mesh.periodic',
    options.periodic ?? cells.map(() => false),
    dimension,
    (name, flag) => (typeof flag === 'boolean' ? flag : reject(name, 'true or false', flag)),
  );
  const spacing = cells.map((count, axis) => (upper[axis] - lower[axis]) / count);
  spacing.forEach((width, axis) => {
    if (width <= 0)
      reject(`mesh.upper[${axis}]`, `a number above the lower corner's ${lower[axis]}`, upper[axis]);
    if (width < 1e-30 || width > 1e30)
      throw new InputError(
        `mesh.upper[${axis}]`,
        `gives cells of width ${width}; the limits are 1e-30 and 1e30`,
      );
  });
  return { grid: makeGrid(cells, lower, spacing, periodic), lower, upper };
}

export function createMesh(options: MeshOptions): Mesh {
  const start = performance.now();
  checkKeys('mesh', options, ['cells', 'lower', 'upper', 'periodic', 'size']);
  const { grid, lower, upper } = readGrid(options);
  const size =
    options.size === undefined
      ? undefined
      : new CheckedField('mesh.size', options.size, grid.dimension, 'non-negative');
  const tree = size ? refine(grid, sizeRule(grid, size), size.argument) : new Tree(grid);
  const mesh = Object.freeze({
    dimension: grid.dimension,
    elementCount: tree.count,
    phaseCount: 1,
    lower: Object.freeze(lower),
    upper: Object.freeze(upper),
  });
  meshData.set(mesh, { tree, phases: 1, seconds: (performance.now() - start) / 1000 });
  return mesh;
}
