// A partition that gives all ranks the same cost, found before any meshing from a sample of the cells.
import { VOID } from '../../geometry/formula.js';
import { cornerTest } from '../../mesh/cut/crossed-cells.js';
import { MIXED } from '../../mesh/cut/cut-cells.js';
import { axesOf, Box, type Grid } from '../../mesh/grid.js';
import { MAX_TREE_CELLS } from '../../mesh/limits.js';
import { refuseCellCount, type SplitRule } from '../../mesh/refinement.js';
import { Tree } from '../../mesh/tree.js';
import type { CheckedField } from '../../validation/field.js';
import { evenCuts, Partition, roundest, SLACK, type Bounds, type Cutter } from '../partition.js';
import type { World } from '../world.js';

/** What a cell costs beside a whole one: if it is outside the domain, and by dimension if it is cut. */
const EMPTY_COST = 0.02;
const CUT_COST = [0, 0, 10, 20];
/** A cut cell costs this many times more above a whole one, whose block it makes dense by lifting the jump between them. */
const ABOVE_WHOLE = 1.6;
/** The most samples: of one rank, and of all. */
const MOST_OWN = 2 ** 14;
const MOST_SAMPLES = 2 ** 20;
/** A first, even partition shares out the sampling. It may cut a root cell this finely. */
const FINEST_CUT = 2 ** -8;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** What decides where the cells are, and what they cost. */
export interface Recipe {
  readonly grid: Grid;
  readonly split?: SplitRule;
  /** The domain and the interfaces. */
  readonly fields: readonly CheckedField[];
  /** The phase of each root of the whole grid. */
  readonly voxels?: Int8Array;
}

/** Visits the cells whose lower corners lie within the bounds. */
function forEachCell(
  grid: Grid,
  split: SplitRule,
  { lower, upper }: Bounds,
  visit: (box: Box) => void,
): void {
  const { dimension } = grid;
  const boxes = [new Box()];
  const descend = (depth: number): void => {
    const box = boxes[depth];
    let isOwn = true;
    for (let axis = 0; axis < dimension; axis++) {
      if (box.lower[axis] >= upper[axis] || box.lower[axis] + box.width[axis] <= lower[axis]) return;
      isOwn &&= box.lower[axis] >= lower[axis];
    }
    if (!split(box, depth)) return isOwn ? visit(box) : undefined;
    const part = (boxes[depth + 1] ??= new Box());
    for (let child = 0; child < 1 << dimension; child++) {
      box.child(child, dimension, part);
      descend(depth + 1);
    }
  };
  const root = boxes[0].lower;
  for (root[2] = Math.floor(lower[2]); root[2] < upper[2]; root[2]++)
    for (root[1] = Math.floor(lower[1]); root[1] < upper[1]; root[1]++)
      for (root[0] = Math.floor(lower[0]); root[0] < upper[0]; root[0]++) descend(0);
}

/** Some of a box's `count` cells, which are spread evenly. */
interface Drawn {
  readonly cells: { corner: number[]; width: number }[];
  readonly count: number;
  /** That of each cell to be among them. */
  readonly chance: number;
}

const fractionOf = (index: number): number => index * GOLDEN - Math.floor(index * GOLDEN);

function drawnRoots({ lower, upper }: Bounds, most: number): Drawn {
  const [nx, ny, nz] = upper.map((end, axis) => end - lower[axis]);
  const count = nx * ny * nz;
  const chance = Math.min(1, Math.floor(most) / count);
  const cells = Array.from({ length: Math.round(chance * count) }, (_, index) => {
    const root = Math.floor((index + fractionOf(index)) / chance);
    const place = [root % nx, Math.floor(root / nx) % ny, Math.floor(root / (nx * ny))];
    return { corner: place.map((offset, axis) => lower[axis] + offset), width: 1 };
  });
  return { cells, count, chance };
}

/** Their number is not known, so the chance is halved whenever there are too many. */
function drawnLeaves(world: World, grid: Grid, split: SplitRule, bounds: Bounds, most: number): Drawn {
  let [count, chance] = [0, 1];
  let cells: { ticket: number; corner: number[]; width: number }[] = [];
  forEachCell(grid, split, bounds, ({ lower, width }) => {
    const ticket = fractionOf(count++);
    if (count > world.size * MAX_TREE_CELLS) refuseCellCount('mesh.size', `more than ${count}`);
    if (ticket < chance) cells.push({ ticket, corner: [lower[0], lower[1], lower[2]], width: width[0] });
    if (cells.length <= most) return;
    chance /= 2;
    cells = cells.filter((cell) => cell.ticket < chance);
  });
  return { cells, count, chance };
}

/** Cells as their lower corners and the cost that each stands for; and how many cells there are. */
function sampled(
  world: World,
  { grid, split, fields, voxels }: Recipe,
): { samples: Float64Array; count: number } {
  const even = Partition.of(grid, world.size, evenCuts(grid.dimension, split ? FINEST_CUT : 1), undefined);
  const bounds = even.boxOf(world.rank);
  if (!bounds) return { samples: new Float64Array(0), count: 0 };
  const most = Math.min(MOST_OWN, MOST_SAMPLES / world.size);
  const { cells, count, chance } = split
    ? drawnLeaves(world, grid, split, bounds, most)
    : drawnRoots(bounds, most);
  const roots = new Tree(grid);
  const varies = fields.some(({ constant }) => constant === undefined);
  const [test, box] = [cornerTest(grid, fields), new Box()];
  const isAboveWhole = (axis: number): boolean => {
    box.lower[axis] -= box.width[axis];
    const below = box.lower[axis] < 0 ? 0 : test(box);
    box.lower[axis] += box.width[axis];
    return below !== 0 && below !== MIXED;
  };
  const cutCost = (): number =>
    CUT_COST[grid.dimension] * (axesOf(grid).some(isAboveWhole) ? ABOVE_WHOLE : 1);
  const samples = new Float64Array(4 * cells.length);
  cells.forEach(({ corner, width }, index) => {
    box.lower.set(corner);
    box.width.fill(width, 0, grid.dimension);
    const kind = voxels?.[roots.rootAt(corner)] === VOID ? 0 : varies ? test(box) : 1;
    samples.set(corner, 4 * index);
    samples[4 * index + 3] = (kind === MIXED ? cutCost() : kind === 0 ? EMPTY_COST : 1) / chance;
  });
  return { samples, count };
}

/** The load of a box is a list of samples. It is cut across the axis along which the middle half of their cost is widest. */
function sampleCuts(grid: Grid, samples: Float64Array): Cutter<Int32Array> {
  /** The distinct positions along an axis, and the share of the cost that lies below each. */
  const profile = (load: Int32Array, axis: number): { positions: number[]; below: number[] } => {
    const costs = new Map<number, number>();
    for (const at of load)
      costs.set(samples[at + axis], (costs.get(samples[at + axis]) ?? 0) + samples[at + 3]);
    const positions = Array.from(Float64Array.from(costs.keys()).sort());
    let total = 0;
    const sums = positions.map((position) => (total += costs.get(position)!) - costs.get(position)!);
    return { positions, below: sums.map((sum) => sum / total) };
  };
  return ({ lower }, share, load) => {
    const profiles = axesOf(grid).map((axis) => profile(load, axis));
    const spreads = profiles.map(({ positions, below }) => {
      const [first, last] = [0.25, 0.75].map((part) => positions[below.findLastIndex((sum) => sum <= part)]);
      return last - first + 1e-6 * (positions.at(-1)! - positions[0]) || 0;
    });
    // Sampling blurs a tie, which goes to the last axis.
    const axis = spreads.findLastIndex((spread) => spread >= 0.95 * Math.max(...spreads));
    const { positions, below } = profiles[axis];
    const misses = below.map((sum) => Math.abs(sum - share));
    const allowed = misses.reduce((a, b) => Math.min(a, b), Infinity) + SLACK / 2;
    const [first, last] = [
      misses.findIndex((miss) => miss <= allowed),
      misses.findLastIndex((miss) => miss <= allowed),
    ];
    const at = first > 0 ? roundest(positions[first - 1], positions[last]) : lower[axis];
    const side = (isBelow: boolean): Int32Array =>
      load.filter((sample) => samples[sample + axis] < at === isBelow);
    return { axis, at, loads: [side(true), side(false)] };
  };
}

/** The partition, and the number of cells in the whole mesh. */
export function balanced(world: World, recipe: Recipe): { partition: Partition; cellCount: number } {
  const { grid, split, fields, voxels } = recipe;
  if (!split && !voxels && fields.every(({ constant }) => constant !== undefined)) {
    const partition = Partition.of(grid, world.size, evenCuts(grid.dimension), undefined);
    return { partition, cellCount: new Tree(grid).count };
  }
  const parts = world.gather(sampled(world, recipe));
  const samples = new Float64Array(parts.reduce((sum, part) => sum + part.samples.length, 0));
  parts.reduce((at, part) => (samples.set(part.samples, at), at + part.samples.length), 0);
  const all = new Int32Array(samples.length / 4).map((_, index) => 4 * index);
  return {
    partition: Partition.of(grid, world.size, sampleCuts(grid, samples), all),
    cellCount: parts.reduce((sum, { count }) => sum + count, 0),
  };
}
