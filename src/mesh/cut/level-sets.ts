// From the options `domain`, `interfaces` and `patches` to the logic that gives each point its phase.
import { InputError } from '../../errors.js';
import {
  join,
  MARK,
  negative,
  not,
  VOID,
  type Choice,
  type Formula,
  type Surface,
} from '../../geometry/formula.js';
import type { Region } from '../../geometry/region.js';
import { partsOf, type LevelSet, type ShapeTree, type SmoothSurface } from '../../options/shape.js';
import { CheckedField } from '../../validation/field.js';
import { imageFunction } from '../../validation/image.js';
import { centreOf, type Grid } from '../grid.js';
import type { Tree } from '../tree.js';
import { isMask } from './masks.js';

export class LevelSets {
  readonly choices: Choice[];
  /** The same, with the surfaces of the domain's named shapes, which divide its boundary. */
  readonly marked: Choice[];
  /** Where each of the mesh's `patches` is. */
  readonly patches: Choice[];
  /** That of the domain, if it is a function. */
  readonly tree?: ShapeTree;
  /** Whether any changes sign only between cells. */
  hasMask = false;
  private readonly grid: Grid;
  private readonly marks: Choice[] = [];
  private readonly surfaces = new Map<SmoothSurface | LevelSet, Surface>();

  constructor(
    private readonly cells: Tree,
    domain: unknown,
    interfaces: readonly unknown[],
    patches: ReadonlyMap<string, LevelSet>,
  ) {
    this.grid = cells.grid;
    const outside = { where: not(this.read('mesh.domain', domain)), phase: VOID };
    const { length } = this.marks;
    const phases = interfaces.map((field, phase) => ({
      where: this.read(`mesh.interfaces[${phase}]`, field),
      phase,
    }));
    phases.push({ where: true, phase: interfaces.length });
    this.choices = [outside, ...phases];
    this.marked = [outside, ...this.marks.slice(0, length), ...phases];
    this.patches = Array.from(patches, ([name, shape]) => ({
      where: this.read(`mesh.patches.${name}`, shape),
      phase: MARK,
    }));
    if (typeof domain === 'function') this.tree = partsOf(domain as LevelSet).tree;
  }

  private read(argument: string, field: unknown): Formula {
    const { constant, image } = new CheckedField(argument, field, this.grid);
    if (constant !== undefined) return constant < 0;
    const { tree, dimension = this.grid.dimension } = partsOf(
      image ? imageFunction(image, this.grid) : (field as LevelSet),
    );
    if (dimension !== this.grid.dimension)
      throw new InputError(
        argument,
        `is a shape in ${dimension}D, but the mesh is in ${this.grid.dimension}D`,
      );
    return this.formulaOf(argument, tree);
  }

  private formulaOf(argument: string, tree: ShapeTree): Formula {
    if (tree.kind === 'junction')
      return join(
        tree.all,
        tree.parts.map((part) => this.formulaOf(argument, part)),
      );
    if (tree.kind === 'surface') {
      // A surface that is used twice is approximated once.
      const key = tree.surface.distance ? tree.surface : tree.surface.at;
      if (!this.surfaces.has(key)) this.surfaces.set(key, this.inGridUnits(argument, tree.surface));
      return negative(this.surfaces.get(key)!);
    }
    const inside = this.formulaOf(argument, tree.part);
    if (tree.kind === 'complement') return not(inside);
    this.marks.push({ where: inside, phase: MARK });
    return inside;
  }

  private inGridUnits(argument: string, { at, degree, distance }: SmoothSurface): Surface {
    const { grid } = this;
    const [[x0, y0, z0], [dx, dy]] = [grid.lower, grid.spacing];
    const dz = grid.dimension === 3 ? grid.spacing[2] : 0;
    const field = new CheckedField(argument, at, grid);
    const signOn = (region: Region): number => {
      const { width } = region;
      const reach = 0.501 * Math.sqrt((dx * width[0]) ** 2 + (dy * width[1]) ** 2 + (dz * width[2]) ** 2);
      const value = distance!(
        centreOf(grid, region, 0),
        centreOf(grid, region, 1),
        centreOf(grid, region, 2),
      );
      return value > reach ? 1 : value < -reach ? -1 : 0;
    };
    const valueAt: Surface['at'] = (x, y, z) => field.at(x0 + dx * x, y0 + dy * y, z0 + dz * z);
    const masks = !distance && degree === undefined && isMask(valueAt, this.cells);
    this.hasMask ||= masks;
    return { argument, at: valueAt, degree, signOn: distance && signOn, isMask: masks };
  }
}
