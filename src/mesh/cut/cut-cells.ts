import { InputError } from '../../errors.js';
import {
  MARK,
  narrow,
  negative,
  operandsOf,
  VOID,
  type Choice,
  type Resolver,
  type Surface,
} from '../../geometry/formula.js';
import { Subcell } from '../../geometry/subcell.js';
import { partition } from '../../geometry/partition.js';
import { copyRegion, parts, type Region } from '../../geometry/region.js';
import { clearSign } from '../../geometry/sampling.js';
import { formatPoint } from '../../validation/field.js';
import { Box, centreOf } from '../grid.js';
import { OUTSIDE, type FaceVisitor } from '../elements.js';
import type { LevelSets } from './level-sets.js';
import { ABSENT, type Tree } from '../tree.js';

/** In place of a phase, for a cell that a zero set may divide. */
export const MIXED = -2;

const LEAN_CELLS = 8000;

/** So many surfaces are quicker to try on every cell than to sort by place. */
const FEW_SURFACES = 3;

/** The level sets on every cell of a tree. The user's functions are not called again after this. */
export class CutCells {
  /** Per cell, its phase, VOID or MIXED. */
  readonly phase: Int8Array;
  readonly subcells = new Map<number, Subcell[]>();
  readonly warnings: string[] = [];
  /** The cells on the boundary that the surface of a named shape or a patch divides. */
  readonly marked = new Set<number>();
  /** Whether the mesh is so large that its geometry is not followed to rounding. */
  readonly isLean: boolean;
  /** In the whole mesh. */
  subcellCount: number;
  private readonly box = new Box();
  private readonly reach: number[];

  /** `voxels` has the phase of each root cell, which stands for the level sets' only phase. `cellCount` is that of the whole mesh. */
  constructor(
    readonly tree: Tree,
    readonly levelSets: LevelSets,
    private readonly voxels?: Int8Array,
    cellCount = tree.count,
  ) {
    const { lower, spacing, cells } = tree.grid;
    this.reach = cells.map((count, axis) => count + Math.abs(lower[axis] / spacing[axis]));
    this.isLean = tree.grid.dimension === 3 && cellCount >= LEAN_CELLS;
    const isPlainImage = voxels && !tree.refinement && levelSets.choices[0].where === false;
    this.phase = isPlainImage ? voxels.slice() : new Int8Array(tree.count);
    if (!isPlainImage) {
      this.forEachCell(levelSets.choices, (cell, given) => {
        const left = this.inVoxel(cell, given);
        this.phase[cell] = left.length === 1 ? left[0].phase : this.divide(cell, left);
      });
    }
    if (levelSets.marked.length + levelSets.patches.length > levelSets.choices.length)
      this.divideAtNames(levelSets);
    this.subcellCount = [...this.subcells.values()].reduce((sum, { length }) => sum + length, 0);
  }

  /** Whether phases, or the domain, end at the faces of whole cells all over the mesh. */
  get isVoxelated(): boolean {
    return this.voxels !== undefined || this.levelSets.hasMask;
  }

  regionOf(cell: number): Region {
    return copyRegion(this.tree.box(cell, this.box));
  }

  /** The subcells of a mixed cell, or one for any other. */
  subcellsOf(cell: number): Subcell[] {
    const phase = this.phase[cell];
    if (phase === MIXED) return this.subcells.get(cell)!;
    return [new Subcell(this.regionOf(cell), this.tree.grid.dimension, [{ where: true, phase }])];
  }

  private inVoxel(cell: number, choices: readonly Choice[]): readonly Choice[] {
    if (!this.voxels) return choices;
    const phase = this.voxels[this.tree.rootAt(this.tree.box(cell, this.box).lower)];
    if (phase === VOID) return [{ where: true, phase }];
    return choices.map((choice) => (choice.phase === 0 ? { ...choice, phase } : choice));
  }

  /** Divides the cells in which the boundary may change its name. */
  private divideAtNames({ marked, patches }: LevelSets): void {
    const atFlatBoundary = this.cellsAtFlatBoundary();
    const atBoundary = atFlatBoundary.map((isFlat, cell) => Number(isFlat || this.phase[cell] === MIXED));
    // A patch may touch the boundary from outside, with no part in the cell. So each of its surfaces counts alone.
    const ofPatches = new Map<number, Choice[]>();
    const collect = (cell: number, left: readonly Choice[]): void => {
      const marks = operandsOf(left).map((surface) => ({ where: negative(surface), phase: MARK }));
      if (marks.length > 0) ofPatches.set(cell, marks);
    };
    if (patches.length > 0) this.forEachCell([...patches, { where: true, phase: 0 }], collect, atBoundary);
    const divideMarked = (cell: number, left: readonly Choice[]): void => {
      const isFlat = atFlatBoundary[cell] === 1;
      if (!ofPatches.has(cell) && !(isFlat && left.some(({ phase }) => phase === MARK))) return;
      if (!isFlat && left[0].phase !== VOID) return;
      this.subcells.delete(cell);
      this.phase[cell] = this.divide(cell, [...(ofPatches.get(cell) ?? []), ...this.inVoxel(cell, left)]);
      this.marked.add(cell);
    };
    const only = atFlatBoundary.slice();
    for (const cell of ofPatches.keys()) only[cell] = 1;
    this.forEachCell(marked, divideMarked, only);
  }

  /** Visits cells with the choices that are left on each. Surfaces that know their reach are dropped block by block. */
  private forEachCell(
    all: readonly Choice[],
    visit: (cell: number, left: readonly Choice[]) => void,
    only?: Uint8Array,
  ): void {
    const { tree } = this;
    const { dimension, cells } = tree.grid;
    const box = new Box();
    const bySign: Resolver = (surface) => {
      const sign = clearSign(surface as Surface, box, dimension);
      return sign === 0 ? undefined : sign < 0;
    };
    const visitCell = (cell: number, choices: readonly Choice[]): void => {
      if (only?.[cell] === 0) return;
      tree.box(cell, box);
      visit(cell, choices.length === 1 ? choices : narrow(choices, bySign));
    };
    const visitRegion = (region: Region, given: readonly Choice[], node = -1): void => {
      const { lower, width } = region;
      const longest = width[2] > width[1] && width[2] > width[0] ? 2 : width[1] > width[0] ? 1 : 0;
      if (node < 0 && !tree.meets(region)) return;
      if (node < 0 && width[longest] === 1) node = tree.rootAt(lower);
      const first = node < 0 ? 0 : (tree.refinement?.firstChild[node] ?? ~node);
      if (first === ABSENT) return;
      if (first < 0) return visitCell(~first, given);
      const choices = narrow(given, (surface) => {
        const sign = (surface as Surface).signOn?.(region);
        return sign ? sign < 0 : undefined;
      });
      if (node < 0)
        return parts(region, { axis: longest, length: width[longest] >> 1 }).forEach((half) =>
          visitRegion(half, choices),
        );
      let children = [region];
      for (let axis = dimension - 1; axis >= 0; axis--)
        children = children.flatMap((part) => parts(part, { axis }));
      children.forEach((child, index) => visitRegion(child, choices, first + index));
    };
    if (operandsOf(all).length > FEW_SURFACES) visitRegion({ lower: [0, 0, 0], width: cells }, all);
    else for (let cell = 0; cell < tree.count; cell++) visitCell(cell, all);
  }

  /** The cells in the domain that have a side of the box, or a cell outside it, beyond one of their faces. */
  private cellsAtFlatBoundary(): Uint8Array {
    const { phase } = this;
    const found = new Uint8Array(phase.length);
    const isOutside = (cell: number): boolean => cell === OUTSIDE || phase[cell] === VOID;
    const visit: FaceVisitor = (_, lower, upper) => {
      if (isOutside(lower) !== isOutside(upper)) found[isOutside(lower) ? upper : lower] = 1;
    };
    this.tree.forEachInteriorFace(visit);
    this.tree.forEachBoundaryFace(visit);
    return found;
  }

  private divide(cell: number, choices: readonly Choice[]): number {
    const { reach } = this;
    const { grid } = this.tree;
    const region = this.regionOf(cell);
    const { subcells, lowOrder, unresolved } = partition(choices, region, {
      dimension: grid.dimension,
      reach,
      isLean: this.isLean,
    });
    const place = (): string =>
      formatPoint(
        [0, 1, 2].map((axis) => centreOf(grid, region, axis)),
        grid.dimension,
      );
    if (unresolved !== undefined) {
      const advice =
        'refine the mesh there with `size` or more cells, and check that the function is continuous. Give a mask of pixels or voxels as `image`';
      throw new InputError(unresolved, `has features too fine for the cell at ${place()}; ${advice}`);
    }
    if (lowOrder !== undefined && this.warnings.length === 0) {
      this.warnings.push(
        `${lowOrder} has a kink, a crossing or a very thin part near ${place()}. The geometry there is accurate to second order only, and a thin part may be lost: refine there with \`size\`.`,
      );
    }
    const phase = subcells[0].phaseOf(0);
    if (subcells.every((subcell) => subcell.polynomials.length === 0 && subcell.phaseOf(0) === phase))
      return phase;
    this.subcells.set(cell, subcells);
    return MIXED;
  }
}
