import { InputError } from '../../errors.js';
import { constantSign } from '../../geometry/approximation.js';
import { Subcell, VOID } from '../../geometry/subcell.js';
import { partition } from '../../geometry/partition.js';
import type { Region } from '../../geometry/region.js';
import { clearSign, type LevelSet } from '../../geometry/sampling.js';
import { formatPoint, type CheckedField } from '../../validation/field.js';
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

  /** The first of `fields` is the domain, and the rest are the interfaces. */
  constructor(
    readonly tree: Tree,
    private readonly fields: readonly CheckedField[],
  ) {
    const { dimension, lower, spacing, cells } = tree.grid;
    const levelSets = fields.map(
      (field): LevelSet =>
        (x, y, z) =>
          field.at(
            lower[0] + spacing[0] * x,
            lower[1] + spacing[1] * y,
            dimension === 3 ? lower[2] + spacing[2] * z : 0,
          ),
    );
    const reach = cells.map((count, axis) => count + Math.abs(lower[axis] / spacing[axis]));
    const box = new Box();
    const signs = fields.map(() => 0);
    const phaseOf = (cell: number): number => {
      tree.box(cell, box);
      for (let index = 0; index < fields.length; index++) {
        const { constant } = fields[index];
        signs[index] =
          constant === undefined ? clearSign(levelSets[index], box, dimension) : constant < 0 ? -1 : 1;
        if (signs[index] === 0) return this.divide(cell, levelSets, signs.slice(0, index), reach);
        if (signs[index] > 0 === (index === 0)) return index === 0 ? VOID : index - 1;
      }
      return fields.length - 1;
    };
    this.phase = new Int8Array(tree.count);
    for (let cell = 0; cell < tree.count; cell++) this.phase[cell] = phaseOf(cell);
  }

  regionOf(cell: number): Region {
    return this.tree.box(cell, new Box());
  }

  /** The subcells of a mixed cell, or one for any other. */
  subcellsOf(cell: number): Subcell[] {
    const phase = this.phase[cell];
    if (phase === MIXED) return this.subcells.get(cell)!;
    const signs = this.fields.map((_, index) =>
      constantSign((index === 0 ? phase !== VOID : index === phase + 1) ? -1 : 1),
    );
    return [new Subcell(this.regionOf(cell), signs, this.tree.grid.dimension)];
  }

  private divide(cell: number, levelSets: LevelSet[], signs: number[], reach: number[]): number {
    const { grid } = this.tree;
    const region = this.regionOf(cell);
    const { subcells, lowOrder, unresolved } = partition(levelSets, region, signs.map(constantSign), {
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
      throw new InputError(
        this.fields[unresolved].argument,
        `has features too fine for the cell at ${place()}; ${advice}`,
      );
    }
    if (lowOrder !== undefined && this.warnings.length === 0) {
      this.warnings.push(
        `${this.fields[lowOrder].argument} has a kink or a crossing near ${place()}. The geometry there is accurate to second order only.`,
      );
    }
    const phase = subcells[0].phaseOf(0);
    if (subcells.every((subcell) => subcell.polynomials.length === 0 && subcell.phaseOf(0) === phase))
      return phase;
    this.subcells.set(cell, subcells);
    return MIXED;
  }
}
