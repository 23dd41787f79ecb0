// What error the parts of a cell would have, level after level. Cutting this forecast off at a threshold gives the next mesh.
import { VOID, type Choice } from '../../geometry/formula.js';
import { parts, copyRegion, type Region } from '../../geometry/region.js';
import { Box, type Grid } from '../../mesh/grid.js';
import { MAX_DEPTH } from '../../mesh/limits.js';
import type { MeshData } from '../../mesh/mesh.js';
import type { Spot } from '../../mesh/place.js';
import { refine } from '../../mesh/refinement.js';
import type { Tree } from '../../mesh/tree.js';
import type { CellErrors } from './cell-errors.js';
import { hasCorner, isVoidAt, narrowTo } from './corners.js';

/** The share of the squared error that one halving leaves at a corner: if nothing is known yet, and at most. */
const UNKNOWN_RATE = 0.25;
const SLOWEST_RATE = 0.75;

export interface Outlook {
  /** About how many elements there would be, and the square of their error. */
  count: number;
  squares: number;
}

interface Setting {
  readonly grid: Grid;
  /** The rate where u is smooth: 4⁻ᵖ. */
  readonly smooth: number;
}

/** A cell of today's tree or of a later one. Its children are told apart only if it may hold a singularity. */
class Prospect {
  private children?: Prospect[] | null;

  /** `rate` is NaN if it is unknown. `count` is that of its elements. */
  constructor(
    private readonly setting: Setting,
    private readonly region: Region,
    private readonly depth: number,
    private choices: readonly Choice[],
    private spots: readonly Spot[],
    private rate: number,
    private count: number,
    private squares: number,
  ) {}

  addTo(outlook: Outlook, threshold: number): void {
    const children = this.squares > threshold && this.divided();
    if (children) return children.forEach((child) => child.addTo(outlook, threshold));
    const levels = this.evenLevels(threshold);
    let { count, squares } = this;
    for (let level = 0; level < levels; level++) {
      count *= 1 << this.setting.grid.dimension;
      squares *= this.evenRate;
    }
    outlook.count += count;
    outlook.squares += squares;
  }

  /** Whether the cell at this depth and with this lower corner is to be halved. */
  splits(corner: Float64Array, depth: number, threshold: number): boolean {
    const children = this.squares > threshold && this.divided();
    if (!children) return depth < this.depth + this.evenLevels(threshold);
    const holds = ({ region: { lower, width } }: Prospect): boolean =>
      corner.every((t, axis) => t >= lower[axis] && t < lower[axis] + width[axis]);
    return depth === this.depth || (children.find(holds)?.splits(corner, depth, threshold) ?? false);
  }

  /** A slow rate away from corners mostly means that u is not resolved yet, and so it will improve. */
  private get evenRate(): number {
    const { smooth } = this.setting;
    return this.rate > smooth ? Math.sqrt(Math.min(this.rate, 1) * smooth) : smooth;
  }

  /** How often all of it must be halved, for no part to exceed the threshold. */
  private evenLevels(threshold: number): number {
    let levels = 0;
    for (let each = this.squares; each > threshold && this.depth + levels < MAX_DEPTH; levels++)
      each *= this.evenRate / (1 << this.setting.grid.dimension);
    return levels;
  }

  /** Drops the surfaces and spots that are far from it, and says whether what is left may be singular. */
  private isSuspect(): boolean {
    const {
      region,
      setting: { grid },
    } = this;
    const { lower, width } = region;
    this.choices = narrowTo(this.choices, region, grid.dimension);
    this.spots = this.spots.filter(({ point }) =>
      point.every(
        (t, axis) =>
          axis >= grid.dimension || Math.abs(t - lower[axis] - width[axis] / 2) <= 0.75 * width[axis],
      ),
    );
    return this.spots.length > 0 || hasCorner(this.choices, region, grid);
  }

  private divided(): Prospect[] | null {
    if (this.children !== undefined) return this.children;
    if (this.depth === MAX_DEPTH || !this.isSuspect()) return (this.children = null);
    const { setting, depth, choices, spots } = this;
    const { grid, smooth } = setting;
    let regions = [this.region];
    for (let axis = 0; axis < grid.dimension; axis++)
      regions = regions.flatMap((part) => parts(part, { axis }));
    const share = (this.squares * smooth) / regions.length;
    const children = regions.map(
      (region) => new Prospect(setting, region, depth + 1, choices, spots, this.rate, 1, share),
    );
    const suspects = children.filter((child) => child.isSuspect());
    const isUnresolved = spots.some(({ width }) => this.region.width[0] > width);
    const observed = Number.isNaN(this.rate) ? UNKNOWN_RATE : Math.min(this.rate, SLOWEST_RATE);
    const rate = Math.max(smooth, isUnresolved ? 1 : spots.length > 0 ? 0 : observed);
    for (const child of children) {
      if (child.choices.at(-1)!.phase === VOID) child.count = child.squares = 0;
      else if (isVoidAt(child.choices, child.region)) child.count = 0.25;
      if (suspects.includes(child)) child.squares = (this.squares * rate) / suspects.length;
      else child.rate = NaN;
    }
    return (this.children = children);
  }
}

export class Forecast {
  private readonly tree: Tree;
  private readonly cells: Prospect[];
  /** The greatest squared error of any cell. */
  readonly worst: number;

  constructor(
    { tree, cut }: MeshData,
    degree: number,
    { squares, counts, rates }: CellErrors,
    spots: readonly Spot[],
  ) {
    const setting = { grid: tree.grid, smooth: 4 ** -degree };
    const { patches = [], marked = [{ where: true, phase: 0 }] } = cut?.cells.levelSets ?? {};
    const choices = [...patches, ...marked];
    const box = new Box();
    this.tree = tree;
    this.cells = Array.from(squares, (square, cell) => {
      const [region, depth] = [copyRegion(tree.box(cell, box)), tree.depthOf(cell)];
      return new Prospect(setting, region, depth, choices, spots, rates[cell], counts[cell], square);
    });
    this.worst = squares.reduce((a, b) => Math.max(a, b));
  }

  /** If every cell were halved until its squared error is at most the threshold. */
  at(threshold: number): Outlook {
    const outlook = { count: 0, squares: 0 };
    for (const cell of this.cells) cell.addTo(outlook, threshold);
    return outlook;
  }

  treeAt(threshold: number): Tree {
    const { tree, cells } = this;
    return refine(
      tree.grid,
      ({ lower }, depth) => {
        const cell = tree.locate(lower);
        return depth < tree.depthOf(cell) || cells[cell].splits(lower, depth, threshold);
      },
      'mesh',
    );
  }
}
