// Which patches a piece of the domain's boundary lies in, and which named shapes it lies on.
import { valueOf, type LevelSet, type ShapeTree } from '../../options/shape.js';
import { DOMAIN_SIDE, SIDE_NAMES } from '../elements.js';
import type { Grid } from '../grid.js';

type Named = Extract<ShapeTree, { kind: 'named' }>;
type Position = [number, number, number];

/** In cells: a surface this close to a point is tried, and it passes through the point if the sign changes over the step. */
const NEAR = 1e-7;
const STEP = 1e-5;
/** In cells: more than the geometry is ever off. */
const APPROXIMATE = 1e-3;

/** A part of the boundary that is alike in all the keys under which it takes a condition, the most particular first. */
export type SideKeys = readonly string[];

export const PLAIN_SIDES: readonly SideKeys[] = SIDE_NAMES.map((name) => [name]);

function namedIn(tree: ShapeTree, found: Named[] = []): Named[] {
  if (tree.kind === 'named') found.push(tree);
  if (tree.kind === 'junction') for (const part of tree.parts) namedIn(part, found);
  else if (tree.kind !== 'surface') namedIn(tree.part, found);
  return found;
}

/** A shape's value, and the named shapes on the way to the surface that decides it. */
function decide(
  tree: ShapeTree,
  point: readonly number[],
  visit: (named: Named, value: number) => void,
): { value: number; path: Named[] } {
  if (tree.kind === 'surface') return { value: valueOf(tree, point[0], point[1], point[2]), path: [] };
  if (tree.kind === 'junction')
    return tree.parts
      .map((part) => decide(part, point, visit))
      .reduce((a, b) => (b.value > a.value === tree.all ? b : a));
  const { value, path } = decide(tree.part, point, visit);
  if (tree.kind === 'complement') return { value: -value, path };
  visit(tree, value);
  return { value, path: [...path, tree] };
}

export class BoundaryNames {
  readonly names: readonly string[];
  /** Those of the box and `domain`, and then the named ones in the order in which they were met. */
  readonly sides: SideKeys[] = [...PLAIN_SIDES];
  private readonly order: Map<Named, number>;
  private readonly known = new Map<string, number>();

  constructor(
    private readonly grid: Grid,
    private readonly tree: ShapeTree | undefined,
    readonly patches: ReadonlyMap<string, LevelSet>,
    /** Whether the domain ends at voxels too, far from any shape. */
    private readonly hasVoxels: boolean,
  ) {
    const named = tree ? namedIn(tree) : [];
    this.order = new Map(named.map((shape, index) => [shape, index]));
    this.names = [...new Set([...patches.keys(), ...named.map(({ name }) => name)])];
  }

  /** The side at a point of the boundary, in grid units, which but for names would be `plain`. The normal has any length. */
  sideAt(place: ArrayLike<number>, normal: ArrayLike<number>, cellWidth: number, plain: number): number {
    const { lower, spacing, dimension } = this.grid;
    const point = [0, 1, 2].map((axis) =>
      axis < dimension ? lower[axis] + spacing[axis] * place[axis] : 0,
    ) as Position;
    const h = cellWidth * Math.min(...spacing.slice(0, dimension));
    const step = (STEP * h) / Math.hypot(normal[0], normal[1], normal[2]);
    const [ahead, behind] = [step, -step].map(
      (along) => point.map((x, axis) => x + along * normal[axis]) as Position,
    );
    const keys = [];
    for (const [name, shape] of this.patches) {
      // A patch includes its own surface, where that runs along the boundary.
      const value = shape(...point);
      const [first, second] = [shape(...ahead), shape(...behind)];
      const isOnSurface = Math.min(first, second) < 0 && value <= (NEAR / STEP) * Math.abs(first - second);
      if (value < 0 || isOnSurface) keys.push(name);
    }
    if (this.order.size > 0) {
      const found = new Set<Named>();
      const { path, value: distance } = decide(this.tree!, point, (shape, value) => {
        if (Math.abs(value) <= NEAR * h && valueOf(shape, ...ahead) < 0 !== valueOf(shape, ...behind) < 0)
          found.add(shape);
      });
      // Where the geometry is only approximate, the point is a little off every surface.
      if (plain === DOMAIN_SIDE && !(this.hasVoxels && Math.abs(distance) > APPROXIMATE * h))
        for (const shape of path) found.add(shape);
      // An inner name goes before an outer, and a later shape before an earlier.
      for (const { name } of [...found].sort((a, b) => this.order.get(b)! - this.order.get(a)!))
        keys.push(name);
    }
    if (keys.length === 0) return plain;
    return this.sideWith([...keys, SIDE_NAMES[plain]]);
  }

  sideWith(keys: SideKeys): number {
    const key = JSON.stringify(keys);
    if (!this.known.has(key)) this.known.set(key, this.sides.push(keys) - 1);
    return this.known.get(key)!;
  }
}
