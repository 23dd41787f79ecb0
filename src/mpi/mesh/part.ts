// A rank's part of a mesh. It meshes its own cells and a margin with the same code as a whole mesh.
import { Box, type Grid } from '../../mesh/grid.js';
import { cutElements, levelSetFields, treeOf, type Cells, type MeshOptions } from '../../mesh/mesh.js';
import { sizeRule } from '../../mesh/refinement.js';
import { Tree } from '../../mesh/tree.js';
import { CheckedField } from '../../validation/field.js';
import type { Layout } from '../layout.js';
import type { Bounds, Partition } from '../partition.js';
import { NOBODY } from '../indices.js';
import { differenceIn, fingerprint, type World } from '../world.js';
import { balanced } from './balance.js';
import { cellOwners, layoutOf, neededElements, withOnly } from './ghosts.js';
import { ownTree } from './own-tree.js';

/** The layers of cells around a rank's own: those that its rows read, and usually enough to see how small pieces merge. */
const GHOST_LAYERS = 2;
const MERGING_LAYERS = 5;

export interface Part extends Cells {
  readonly partition: Partition;
  readonly layout: Layout;
  /** The whole mesh, made anew. */
  whole(): Cells;
}

function voxelsOf({ grid, window, rootCount }: Tree, voxels: Int8Array): Int8Array {
  const [roots, whole, box] = [new Tree(grid, undefined, window), new Tree(grid), new Box()];
  const own = new Int8Array(rootCount);
  const [[first], [length], [cells]] = [window.first, window.counts, grid.cells];
  for (let start = 0; start < rootCount; start += length) {
    const line = whole.rootAt(roots.box(start, box).lower) - first;
    const before = Math.min(length, cells - first);
    own.set(voxels.subarray(line + first, line + first + before), start);
    own.set(voxels.subarray(line, line + length - before), start + before);
  }
  return own;
}

function boundsOf({ lower, width }: Box): Bounds {
  return { lower: [...lower], upper: Array.from(lower, (start, axis) => start + width[axis]) };
}

/** Gives the elements their owners, and drops those that no owned row needs. */
function settled(
  world: World,
  partition: Partition,
  { tree, cut }: Cells,
): (Cells & { layout: Layout }) | undefined {
  let owners = cellOwners(tree, partition, cut?.cell);
  const ownsAny = owners.includes(world.rank);
  if (cut && world.any(cut.cells.subcells.size)) {
    const ofCells = cellOwners(tree, partition);
    const own = [...cut.cells.subcells].filter(([cell]) => ofCells[cell] === world.rank);
    cut.cells.subcellCount = world.sum(own.reduce((sum, [, { length }]) => sum + length, 0));
    const needed = neededElements(cut, (cell) => ofCells[cell] === world.rank);
    // Where faces stay whole, a cell that is left out would be a wall.
    if (cut.stayWhole) owners = owners.map((owner, element) => (needed[element] ? owner : NOBODY));
    else owners = cellOwners(tree, partition, (cut = withOnly(cut, ownsAny ? needed : needed.fill(1))).cell);
  }
  if (!ownsAny) owners.fill(NOBODY);
  const layout = layoutOf(world, { tree, cut }, owners);
  return layout && { tree, cut, layout };
}

export function partOf(
  world: World,
  grid: Grid,
  options: MeshOptions,
  voxels?: Int8Array,
  degree?: number,
): Part {
  const size =
    options.size === undefined
      ? undefined
      : new CheckedField('mesh.size', options.size, grid, 'non-negative');
  const split = size && sizeRule(grid, size, world.size);
  const fields = levelSetFields(options, grid);
  world.checkSame('mesh', [
    grid,
    size?.constant,
    fields.map(({ constant }) => constant),
    voxels && fingerprint(voxels),
  ]);
  const { partition, cellCount } = balanced(world, { grid, split, fields, voxels });
  const mayBeCut = fields.some(({ constant }) => constant === undefined) || options.patches !== undefined;
  // Set-up needs an element, so a rank that has none takes the surroundings of another rank's.
  let bounds = partition.boxOf(world.rank) ?? boundsOf(new Box());
  for (let layers = mayBeCut ? MERGING_LAYERS : GHOST_LAYERS; ;) {
    const tree = ownTree(world, grid, split, bounds, layers);
    const cut = cutElements(tree, options, voxels && voxelsOf(tree, voxels), degree, cellCount);
    if (cut && world.any(cut.count === 0)) {
      const cells = world.gather(cut.count > 0 && boundsOf(tree.box(cut.cell[cut.count >> 1], new Box())));
      if (cut.count === 0) [bounds, layers] = [cells.find(Boolean) as Bounds, 2 * layers];
      continue;
    }
    const part = settled(world, partition, { tree, cut });
    if (part) {
      const whole = (): Cells => {
        const all = treeOf(grid, options);
        return { tree: all, cut: cutElements(all, options, voxels, degree) };
      };
      return { ...part, partition, whole };
    }
    if (!world.any(tree.count < cellCount)) throw differenceIn('mesh', 'the ranks');
    layers *= 2;
  }
}
