// What a shape tells the mesh about itself. It is plain data, since shapes and the mesh come from different bundles.

export type LevelSet = (x: number, y: number, z: number) => number;

/** One level set that is meant to be smooth. */
export interface SmoothSurface {
  readonly at: LevelSet;
  /** Its degree, if it is a polynomial. */
  readonly degree?: number;
  /** A function that is negative where the surface's is, and never larger in size than the distance to the surface. */
  readonly distance?: LevelSet;
}

/** Where a shape is: inside a surface, inside `all` of some parts or else any, or outside a part. */
export type ShapeTree =
  | { readonly kind: 'surface'; readonly surface: SmoothSurface }
  | { readonly kind: 'junction'; readonly all: boolean; readonly parts: readonly ShapeTree[] }
  | { readonly kind: 'complement'; readonly part: ShapeTree }
  | { readonly kind: 'named'; readonly name: string; readonly part: ShapeTree };

export interface ShapeParts {
  readonly tree: ShapeTree;
  /** Absent if it suits both 2D and 3D. */
  readonly dimension?: number;
}

const PARTS = Symbol.for('ldg-multigrid.shape');

const KEYS_OF_BOUNDARY = 'xMin xMax yMin yMax zMin zMax domain default dirichlet neumann robin'.split(' ');

/** Why a shape or a patch cannot have this name, if it cannot. */
export function whyReserved(name: string): string | undefined {
  return KEYS_OF_BOUNDARY.includes(name) || name in Object.prototype
    ? `cannot be ${JSON.stringify(name)}, which already has a meaning as a key of boundary`
    : undefined;
}

export function valueOf(tree: ShapeTree, x: number, y: number, z: number): number {
  if (tree.kind === 'surface') return (tree.surface.distance ?? tree.surface.at)(x, y, z);
  if (tree.kind === 'named') return valueOf(tree.part, x, y, z);
  if (tree.kind === 'complement') return -valueOf(tree.part, x, y, z);
  let value = tree.all ? -Infinity : Infinity;
  for (const part of tree.parts) value = (tree.all ? Math.max : Math.min)(value, valueOf(part, x, y, z));
  return value;
}

/** A level set that carries its parts. */
export function withParts(
  parts: ShapeParts,
  levelSet: LevelSet = (x, y, z = 0) => valueOf(parts.tree, x, y, z),
): LevelSet {
  return Object.defineProperty(levelSet, PARTS, { value: parts });
}

/** A plain function is one surface. */
export function partsOf(levelSet: LevelSet): ShapeParts {
  return (
    (levelSet as { [PARTS]?: ShapeParts })[PARTS] ?? { tree: { kind: 'surface', surface: { at: levelSet } } }
  );
}
