import { InputError, TooLarge } from '../errors.js';
import { checkInteger, checkKeys, checkList, checkNumber, isList, reject } from '../validation/checks.js';
import { CheckedField, type Field } from '../validation/field.js';
import { checkImage, type Image } from '../validation/image.js';
import { whyReserved, type LevelSet } from '../options/shape.js';
import { VOID } from '../geometry/formula.js';
import { countCrossedCells } from './cut/crossed-cells.js';
import { CutCells } from './cut/cut-cells.js';
import { CutElements } from './cut/cut-elements.js';
import { BoundaryNames } from './cut/boundary-names.js';
import { LevelSets } from './cut/level-sets.js';
import { DOMAIN_SIDE, SIDE_NAMES, type Elements } from './elements.js';
import { findPlace } from './place.js';
import { makeGrid, type Grid } from './grid.js';
import {
  checkCellCount,
  checkCrossedCells,
  MAX_INTERFACES,
  MAX_PATCHES,
  MAX_TREE_CELLS,
  MAX_VOXELS,
} from './limits.js';
import { refine, refuseCellCount, sizeRule } from './refinement.js';
import { countTiles, type TileCounts } from './tiles.js';
import { Tree } from './tree.js';
import { readVoxels, type PhaseLabels, type Voxels } from './voxels.js';
import { ALONE, cluster } from '../runtime/ranks.js';

export interface MeshOptions {
  /** Cells per axis: two or three positive integers. */
  cells?: readonly number[];
  /** In place of `cells`: a segmented image, with one cell per voxel. */
  image?: Image;
  /** Entry i is the label, or the inclusive range of labels, of phase i. Other voxels are outside. By default each label, ascending. */
  phases?: readonly PhaseLabels[];
  /** Corners of the box. By default the unit box, or for an image voxels of size 1. */
  lower?: readonly number[];
  upper?: readonly number[];
  periodic?: readonly boolean[];
  /** A cell is halved along every axis while its longest edge exceeds this at its centre. */
  size?: Field;
  /** A shape or a level-set function; the domain is where it is negative. */
  domain?: Field;
  /** k level-set functions. A point is in phase i for the first i whose function is negative there, else in phase k. */
  interfaces?: readonly Field[];
  /** Shapes or level-set functions. Each gives its name to the part of the boundary that lies in it. */
  patches?: Readonly<Record<string, LevelSet>>;
}

/** An immutable mesh, which any number of problems may share. */
export interface Mesh {
  readonly dimension: number;
  readonly elementCount: number;
  readonly phaseCount: number;
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  /** The names of its boundaries: its sides, `domain`, and those of its patches and shapes. */
  readonly boundaries: readonly string[];
  /** The phase at a point, or −1 outside the domain. */
  phaseAt(x: number, y: number, z?: number): number;
  /** @internal The cells that a drawing of the mesh would have. */
  countTiles(): TileCounts;
}

/** What the library keeps behind a `Mesh`. */
export interface MeshData {
  readonly tree: Tree;
  /** Present if the level sets cut or remove anything, or there are several phases. */
  readonly cut?: CutElements;
  readonly elements: Elements;
  readonly hasDomain: boolean;
  readonly phases: number;
  readonly seconds: number;
}

export type Cells = Pick<MeshData, 'tree' | 'cut'>;

/** @internal */
declare module '../runtime/ranks.js' {
  interface Cluster {
    /** This rank's part of a new mesh. */
    partOf(grid: Grid, options: MeshOptions, voxels?: Int8Array, degree?: number): Cells;
  }
}

const meshData = new WeakMap<Mesh, MeshData>();

export function dataOf(mesh: Mesh): MeshData {
  return meshData.get(mesh) ?? reject('mesh', 'the result of createMesh', mesh);
}

/** Whether phases meet at whole faces. Jumps and resistances need facets there. */
export const lacksFacets = ({ cut, phases }: MeshData): boolean => cut?.stayWhole === true && phases > 1;

/** The same elements, with a facet wherever two phases meet. */
export function withFacets(data: MeshData): MeshData {
  if (!data.cut || !lacksFacets(data)) return data;
  if (data.tree.count > MAX_TREE_CELLS)
    refuseCellCount('problem.jump', String(data.tree.count), data.tree.count);
  const cut = new CutElements(data.cut.cells, data.cut.boundary, false);
  cut.share = data.cut.share;
  return { ...data, cut, elements: cut };
}

/** Why a mesh lacks one of the sides in SIDE_NAMES, if it does. */
export function whyAbsent(side: number, { tree: { grid }, hasDomain }: MeshData): string | undefined {
  if (side === DOMAIN_SIDE) return hasDomain ? undefined : 'the mesh has no domain level set';
  if (side >> 1 >= grid.dimension) return 'the mesh is two-dimensional';
  return grid.periodic[side >> 1] ? 'the mesh is periodic along this axis' : undefined;
}

export function boundariesOf(mesh: MeshData): string[] {
  return [...SIDE_NAMES.filter((_, side) => !whyAbsent(side, mesh)), ...(mesh.cut?.boundary.names ?? [])];
}

function readCells(
  { cells, image, phases, interfaces }: MeshOptions,
  ranks: number,
): { cells: number[]; voxels?: Voxels } {
  if (image !== undefined) {
    if (cells !== undefined)
      throw new InputError(
        'mesh.cells',
        'cannot go with `image`, which has one cell per voxel; `size` halves those',
      );
    if (interfaces !== undefined)
      throw new InputError('mesh.interfaces', 'cannot go with `image`, whose labels give the phases');
    const { shape } = checkImage('mesh.image', image);
    if (image.values.length > MAX_VOXELS)
      throw new TooLarge('mesh.image', `has ${image.values.length} voxels, and the limit is ${MAX_VOXELS}`);
    return { cells: [...shape], voxels: readVoxels(image, phases) };
  }
  if (phases !== undefined)
    throw new InputError('mesh.phases', 'needs an `image`; shapes and functions give phases as `interfaces`');
  const dimension = isList(cells) ? cells.length : 0;
  if (dimension !== 2 && dimension !== 3) reject('mesh.cells', 'two or three positive integers', cells);
  const counts = checkList('mesh.cells', cells, dimension, (name, count) => checkInteger(name, count, 1));
  checkCellCount('mesh.cells', Math.ceil(counts.reduce((a, b) => a * b) / ranks), dimension);
  return { cells: counts };
}

function readGrid(options: MeshOptions, cells: number[]): { grid: Grid; lower: number[]; upper: number[] } {
  const dimension = cells.length;
  const lower = checkList('mesh.lower', options.lower ?? cells.map(() => 0), dimension, checkNumber);
  const usual = cells.map((count, axis) => (options.image ? lower[axis] + count : 1));
  const upper = checkList('mesh.upper', options.upper ?? usual, dimension, checkNumber);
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

function readPatches(patches: MeshOptions['patches'] = {}): Map<string, LevelSet> {
  checkKeys('mesh.patches', patches, Object.keys(patches ?? {}));
  const given = Object.entries(patches).filter(([, shape]) => shape !== undefined);
  if (given.length > MAX_PATCHES)
    throw new InputError('mesh.patches', `has ${given.length} names, and the limit is ${MAX_PATCHES}`);
  for (const [name, shape] of given) {
    const reserved = whyReserved(name);
    if (reserved) throw new InputError(`mesh.patches.${name}`, `a patch's name ${reserved}`);
    if (typeof shape !== 'function') reject(`mesh.patches.${name}`, 'a shape or a function', shape);
  }
  return new Map(given);
}

/** The domain, and then the interfaces. */
export function levelSetFields({ domain = -1, interfaces = [] }: MeshOptions, grid: Grid): CheckedField[] {
  if (!Array.isArray(interfaces) || interfaces.length > MAX_INTERFACES)
    reject('mesh.interfaces', `a list of at most ${MAX_INTERFACES} functions`, interfaces);
  return [
    new CheckedField('mesh.domain', domain, grid),
    ...interfaces.map((field, index) => new CheckedField(`mesh.interfaces[${index}]`, field, grid)),
  ];
}

/** `voxels` are those of the tree's roots, and `cellCount` is that of the whole mesh. */
export function cutElements(
  tree: Tree,
  options: MeshOptions,
  voxels?: Int8Array,
  degree?: number,
  cellCount?: number,
): CutElements | undefined {
  const { domain = -1, interfaces = [] } = options;
  const patches = readPatches(options.patches);
  const { grid } = tree;
  const fields = levelSetFields(options, grid);
  const hasLevelSets = domain !== -1 || interfaces.length + patches.size > 0;
  if (!hasLevelSets && !voxels) return undefined;

  if (hasLevelSets && tree.count > MAX_TREE_CELLS)
    refuseCellCount(voxels ? 'mesh.image' : 'mesh.cells', String(tree.count), tree.count);
  if (hasLevelSets && degree)
    checkCrossedCells(tree.count, grid.dimension, degree, () => countCrossedCells(tree, fields));
  const levelSets = new LevelSets(tree, domain, interfaces, patches);
  const boundary = new BoundaryNames(grid, levelSets.tree, patches, voxels !== undefined);
  const cells = new CutCells(tree, levelSets, voxels, cellCount);
  if (interfaces.length + boundary.names.length === 0 && !tree.ranks.any(cells.phase.some(Boolean)))
    return undefined;
  const elements = new CutElements(cells, boundary, cells.isVoxelated);
  if (!tree.ranks.any(elements.count))
    throw new InputError(
      'mesh.domain',
      'the domain is empty: the function was negative at no point of the box that was sampled',
    );
  return elements;
}

/**
 * A box of cells or of an image's voxels, in 2D or 3D, which `size` refines and level sets cut.
 * @example
 * const disc = createMesh({ cells: [8, 8], domain: (x, y) => Math.hypot(x - 0.5, y - 0.5) - 0.4 });
 * console.log(disc.phaseAt(0.5, 0.5), disc.phaseAt(0, 0)); // 0, -1
 */
export function createMesh(options: MeshOptions): Mesh;
/** @internal For the command line, which knows the degree, and so can refuse a problem before meshing takes its time. */
export function createMesh(options: MeshOptions, purpose: { degree: number }): Mesh;
export function createMesh(options: MeshOptions, purpose?: { degree: number }): Mesh {
  const ranks = cluster?.ranks() ?? ALONE;
  return ranks.together('createMesh', () => meshOn(treeOf, options, purpose?.degree, ranks.size));
}

export function treeOf(grid: Grid, options: MeshOptions): Tree {
  if (options.size === undefined) return new Tree(grid);
  const size = new CheckedField('mesh.size', options.size, grid, 'non-negative');
  return refine(grid, sizeRule(grid, size), size.argument);
}

/** A mesh whose tree comes from `grow`. */
export function meshOn(grow: typeof treeOf, options: MeshOptions, degree?: number, ranks = 1): Mesh {
  const start = performance.now();
  checkKeys('mesh', options, [
    'cells',
    'image',
    'phases',
    'lower',
    'upper',
    'periodic',
    'size',
    'domain',
    'interfaces',
    'patches',
  ]);
  const { cells, voxels } = readCells(options, ranks);
  const { grid, lower, upper } = readGrid(options, cells);
  const whole = (tree: Tree): Cells => ({ tree, cut: cutElements(tree, options, voxels?.phase, degree) });
  const { tree, cut } =
    ranks > 1 ? cluster!.partOf(grid, options, voxels?.phase, degree) : whole(grow(grid, options));
  const elements = cut ?? tree;
  const { share } = elements;
  const phases = voxels?.phases ?? 1 + (options.interfaces?.length ?? 0);
  const data = {
    tree,
    cut,
    elements,
    phases,
    hasDomain: (options.domain ?? options.phases) !== undefined,
    seconds: (performance.now() - start) / 1000,
  };
  const mesh = Object.freeze({
    dimension: grid.dimension,
    elementCount: share?.total ?? elements.count,
    phaseCount: phases,
    lower: Object.freeze(lower),
    upper: Object.freeze(upper),
    boundaries: Object.freeze(boundariesOf(data)),
    phaseAt(x: number, y: number, z?: number): number {
      const phase = (): number => {
        const place = findPlace(data, [x, y, z]);
        return place ? (cut?.phase[place.element] ?? 0) : VOID;
      };
      return share ? share.atPoint('phaseAt', [x, y, z], phase, () => VOID) : phase();
    },
    countTiles: () => countTiles(data),
  });
  meshData.set(mesh, data);
  return mesh;
}
