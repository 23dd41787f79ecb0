// Which named shapes a piece of the domain's boundary lies on.
import { valueOf, type ShapeTree } from '../../options/shape.js';
import { DOMAIN_SIDE, SIDE_NAMES } from '../elements.js';
import type { Grid } from '../grid.js';

type Named = Extract<ShapeTree, { kind: 'named' }>;

/** In cells: a surface this close to a point is tried, and it passes through the point if the sign changes over the step. */
const NEAR = 1e-7;
const STEP = 1e-5;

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
    private readonly tree?: ShapeTree,
  ) {
    const named = tree ? namedIn(tree) : [];
    this.order = new Map(named.map((shape, index) => [shape, index]));
    this.names = [...new Set(named.map(({ name }) => name))];
  }

  /** The side at a point of the boundary, in grid units, which but for names would be `plain`. The normal has any length. */
  sideAt(place: ArrayLike<number>, normal: ArrayLike<number>, cellWidth: number, plain: number): number {
    const { lower, spacing, dimension } = this.grid;
    const point = [0, 1, 2].map((axis) => (axis < dimension ? lower[axis] + spacing[axis] * place[axis] : 0));
    const h = cellWidth * Math.min(...spacing.slice(0, dimension));
    const step = (STEP * h) / Math.hypot(normal[0], normal[1], normal[2]);
    const isInside = (shape: Named, along: number): boolean =>
      valueOf(
        shape,
        point[0] + along * normal[0],
        point[1] + along * normal[1],
        point[2] + along * normal[2],
      ) < 0;
    const found = new Set<Named>();
    const { path } = decide(this.tree!, point, (shape, value) => {
      if (Math.abs(value) <= NEAR * h && isInside(shape, step) !== isInside(shape, -step)) found.add(shape);
    });
    // Where the geometry is only approximate, the point is a little off every surface.
    if (plain === DOMAIN_SIDE) for (const shape of path) found.add(shape);
    if (found.size === 0) return plain;
    // An inner name goes before an outer, and a later shape before an earlier.
    const keys = [...found].sort((a, b) => this.order.get(b)! - this.order.get(a)!).map(({ name }) => name);
    keys.push(SIDE_NAMES[plain]);
    const key = JSON.stringify(keys);
    if (!this.known.has(key)) this.known.set(key, this.sides.push(keys) - 1);
    return this.known.get(key)!;
  }
}
