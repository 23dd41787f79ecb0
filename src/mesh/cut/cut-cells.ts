import { InputError } from '../../errors.js';
import { narrow, type Choice, type Resolver, type Surface } from '../../geometry/formula.js';
import { Subcell } from '../../geometry/subcell.js';
import { partition } from '../../geometry/partition.js';
import { copyRegion, type Region } from '../../geometry/region.js';
import { clearSign } from '../../geometry/sampling.js';
import { formatPoint } from '../../validation/field.js';
import { Box, centreOf } from '../grid.js';
import type { Tree } from '../tree.js';

/** In place of a phase, for a cell that a zero set may divide. */
export const MIXED = -2;

/** The level sets on every cell of a tree. The user's functions are not called again after this. */
export class CutCells {
  /** Per cell, its phase, VOID or MIXED. */
  readonly phase: Int8Array;
  readonly subcells = new Map<number, Subcell[]>();
  readonly warnings: string[] = [];
  private readonly box = new Box();

  constructor(
    readonly tree: Tree,
    choices: readonly Choice[],
  ) {
    const { dimension, lower, spacing, cells } = tree.grid;
    const reach = cells.map((count, axis) => count + Math.abs(lower[axis] / spacing[axis]));
    const box = new Box();
    const bySign: Resolver = (surface) => {
      const sign = clearSign(surface as Surface, box, dimension);
      return sign === 0 ? undefined : sign < 0;
    };
    this.phase = new Int8Array(tree.count);
    for (let cell = 0; cell < tree.count; cell++) {
      tree.box(cell, box);
      const left = narrow(choices, bySign);
      this.phase[cell] = left.length === 1 ? left[0].phase : this.divide(cell, left, reach);
    }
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

  private divide(cell: number, choices: readonly Choice[], reach: number[]): number {
    const { grid } = this.tree;
    const region = this.regionOf(cell);
    const { subcells, lowOrder, unresolved } = partition(choices, region, {
      dimension: grid.dimension,
      reach,
    });
    const place = (): string =>
      formatPoint(
        [0, 1, 2].map((axis) => centreOf(grid, region, axis)),
        grid.dimension,
      );
    if (unresolved !== undefined) {
      const advice =
        'refine the mesh there with `size` or more cells, and check that the function is continuous';
      throw new InputError(unresolved, `has features too fine for the cell at ${place()}; ${advice}`);
    }
    if (lowOrder !== undefined && this.warnings.length === 0) {
      this.warnings.push(
        `${lowOrder} has a kink or a crossing near ${place()}. The geometry there is accurate to second order only.`,
      );
    }
    const phase = subcells[0].phaseOf(0);
    if (subcells.every((subcell) => subcell.polynomials.length === 0 && subcell.phaseOf(0) === phase))
      return phase;
    this.subcells.set(cell, subcells);
    return MIXED;
  }
}
