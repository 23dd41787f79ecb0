import { gaussRule } from '../../basis/legendre.js';
import { gaussRules, leanRules } from '../../geometry/height-function.js';
import type { Resolution, SegmentSink, SurfaceSink } from '../../geometry/subcell-quadrature.js';
import type { Subcell } from '../../geometry/subcell.js';
import { DOMAIN_SIDE, OUTSIDE } from '../elements.js';
import { PointSet, PointStore } from '../point-set.js';
import { MIXED, type CutCells } from './cut-cells.js';
import type { Piece, Pieces } from './pieces.js';
import { visitCell, visitCellFace, type GeometryVisitor, type Plane, type SubcellPart } from './traversal.js';

/** A face that needs quadrature: a cut face of the tree, or a piece of a zero set. Normals point from inner to outer. */
export interface Facet {
  /** On an interface, the element of the lower phase; on a face within a phase, the lower element. */
  readonly inner: number;
  /** OUTSIDE on a boundary, which is then `side`. */
  readonly outer: number;
  readonly side: number;
  /** The normal's axis, or −1 where it varies. */
  readonly axis: number;
  /** The smaller adjacent cell's physical width. */
  readonly h: number;
  /** What to add along `axis` to get the outer element's coordinates; not zero across a periodic side. */
  readonly shift: number;
  readonly points: PointSet;
}

export interface CutRules {
  /** For each irregular element. */
  readonly volumes: ReadonlyMap<number, PointSet>;
  readonly facets: readonly Facet[];
}

/**
 * Enough points that a quadratic times any test function is integrated exactly over a polytope, and then some. Across a
 * small subcell those polynomials hardly bend, and fewer do.
 */
function resolutions(dimension: number, degree: number): Resolution[] {
  const points = dimension === 2 ? Math.max(10, 2 * degree + 3) : Math.max(6, Math.ceil(1.5 * degree + 1.5));
  const line = gaussRule(degree + 2);
  return [1, 2 / 3, 1 / 3].map((share) => ({
    base: gaussRules(Math.max(2, Math.ceil(share * points))),
    line,
  }));
}

/** In 3D, curved edges take lean rules. Past so many subcells all do, since their points would take most of the time and memory. */
const MOST_SUBCELLS = 2000;

const hasCurvedEdge = ({ polynomials }: Subcell): boolean =>
  polynomials.length > 1 && polynomials.some(({ nonlinearity }) => nonlinearity > 0);

/** Facets are kept from the lower phase to the higher, and outward. The sign is −1 if that reverses the way in which they were met. */
interface Ends {
  readonly first: Piece;
  readonly second?: Piece;
  readonly sign: number;
}

const UNIT_VECTORS = [0, 1, 2].map((axis) => [0, 1, 2].map((k) => Number(k === axis)));

class RuleBuilder implements GeometryVisitor {
  readonly volumes = new Map<number, PointSet>();
  readonly facets: Facet[] = [];
  /** That of the cell being visited, in grid units. */
  private cellWidth = 1;
  readonly store: PointStore;
  private isLean = false;
  /** Whether the edge of a patch may cross here. A first point may then lie on it, and speaks for no other. */
  private namesEachPoint = false;
  private readonly isCrowded: boolean;
  private readonly resolutions: Resolution[];
  private readonly facetsOf = new Map<number, Facet[]>();
  private readonly cellVolume: number;
  private readonly shortest: number;

  constructor(
    private readonly pieces: Pieces,
    private readonly degree: number,
  ) {
    const { dimension, spacing } = pieces.cells.tree.grid;
    this.resolutions = resolutions(dimension, degree);
    this.isCrowded = pieces.cells.isLean || pieces.cells.subcellCount > MOST_SUBCELLS;
    this.store = new PointStore(this.resolutions[0].line);
    this.cellVolume = spacing[0] * spacing[1] * spacing[2];
    this.shortest = Math.min(...spacing.slice(0, dimension));
  }

  /** Prepares for a cell, or for the face between two. */
  enter(...cells: number[]): void {
    const { tree, subcells, marked } = this.pieces.cells;
    this.namesEachPoint = this.pieces.boundary.patches.size > 0 && cells.some((cell) => marked.has(cell));
    this.cellWidth = tree.cellWidth(Math.max(...cells));
    this.isLean =
      tree.grid.dimension === 3 &&
      (this.isCrowded || cells.every((cell) => subcells.get(cell)?.some(hasCurvedEdge)));
  }

  resolution(size: number): Resolution {
    if (this.isLean)
      return {
        base: leanRules(Math.max(3, this.degree + 1), size, this.pieces.cells.isLean ? 6 : 15),
        line: this.store.line,
      };
    return this.resolutions[size > 1 / 8 ? 0 : size > 1 / 128 ? 1 : 2];
  }

  skips(first: Subcell, second: Subcell): boolean {
    return first.agreesWith(second);
  }

  volume(part: SubcellPart): SegmentSink | null {
    const element = this.pieces.of(part)?.element ?? OUTSIDE;
    if (element === OUTSIDE) return null;
    const { volumes, cellVolume } = this;
    const points =
      volumes.get(element) ?? volumes.set(element, new PointSet(this.store, false)).get(element)!;
    return (point, axis, length, weight) => points.addSegment(point, axis, length, cellVolume * weight);
  }

  surface(from: SubcellPart, to: SubcellPart): SurfaceSink | null {
    const ends = this.endsOf(from, to);
    if (!ends) return null;
    const { spacing } = this.pieces.cells.tree.grid;
    const scale = ends.sign * this.cellVolume;
    const [x, y, z] = [scale / spacing[0], scale / spacing[1], scale / spacing[2]];
    let points: PointSet | undefined;
    return (point, area) => {
      if (!points || (this.namesEachPoint && !ends.second))
        points = this.facetAt(ends, point, [x * area[0], y * area[1], z * area[2]]).points;
      points.addOnSurface(point, x * area[0], y * area[1], z * area[2]);
    };
  }

  contact(plane: Plane, below?: SubcellPart, above?: SubcellPart): SegmentSink | null {
    const ends = this.endsOf(below, above, plane.wraps);
    if (!ends) return null;
    const { axis: normal, wraps } = plane;
    const scale = this.cellVolume / this.pieces.cells.tree.grid.spacing[normal];
    let points: PointSet | undefined;
    return (point, axis, length, weight) => {
      const position = point[normal];
      if (wraps && ends.sign < 0) point[normal] = 0;
      if (!points || (this.namesEachPoint && !ends.second)) {
        const middle = [point[0], point[1], point[2]];
        middle[axis] += length / 2;
        points = this.facetAt(ends, middle, UNIT_VECTORS[normal], plane).points;
      }
      points.addSegment(point, axis, length, scale * weight, ends.sign * (normal + 1));
      point[normal] = position;
    };
  }

  private endsOf(from?: SubcellPart, to?: SubcellPart, wraps = false): Ends | undefined {
    const [one, other] = [from && this.pieces.of(from), to && this.pieces.of(to)];
    if (one?.isRemote || other?.isRemote) return undefined;
    const [a, b] = [one?.host && one, other?.host && other];
    const flip = !a || (b !== undefined && b.phase < a.phase);
    const [first, second] = flip ? [b, a] : [a, b];
    return first && (wraps || first.element !== second?.element)
      ? { first, second, sign: flip ? -1 : 1 }
      : undefined;
  }

  /** The facet for a face between two parts, from one of its points. */
  private facetAt(
    { first, second, sign }: Ends,
    point: ArrayLike<number>,
    normal: readonly number[],
    plane?: Plane,
  ): Facet {
    const { boundary } = this.pieces;
    const { cells, spacing } = this.pieces.cells.tree.grid;
    const wraps = plane?.wraps ?? false;
    const [inner, outer] = [first.element, second?.element ?? OUTSIDE];
    let side = second ? OUTSIDE : plane && plane.side !== OUTSIDE ? plane.side : DOMAIN_SIDE;
    const isFlat = (second ? second.phase === first.phase : side !== DOMAIN_SIDE) || wraps;
    if (!second && boundary.names.length > 0)
      side = boundary.sideAt(point, normal, plane?.cellWidth ?? this.cellWidth, side);
    const axis = isFlat && plane ? plane.axis : -1;
    const h = plane ? plane.cellWidth * spacing[plane.axis] : this.cellWidth * this.shortest;
    const shift = !wraps ? 0 : -sign * cells[axis];
    const known = this.facetsOf.get(inner) ?? this.facetsOf.set(inner, []).get(inner)!;
    let facet = known.find(
      (other) =>
        other.outer === outer &&
        other.axis === axis &&
        other.side === side &&
        other.h === h &&
        other.shift === shift,
    );
    if (!facet) {
      facet = { inner, outer, axis, side, h, shift, points: new PointSet(this.store, true) };
      known.push(facet);
      this.facets.push(facet);
    }
    return facet;
  }
}

export function buildRules(
  cells: CutCells,
  pieces: Pieces,
  irregular: Iterable<Piece>,
  degree: number,
): CutRules {
  const builder = new RuleBuilder(pieces, degree);
  const wholeHosts = Array.from(irregular, ({ cell }) => cell).filter((cell) => cells.phase[cell] !== MIXED);
  for (const cell of [...cells.subcells.keys(), ...wholeHosts]) {
    builder.enter(cell);
    visitCell(cells, cell, builder);
    builder.store.flush();
  }
  for (const face of pieces.cutFaces) {
    builder.enter(face.lower, face.upper);
    visitCellFace(cells, face, builder);
    builder.store.flush();
  }
  return { volumes: builder.volumes, facets: builder.facets.filter(({ points }) => points.count > 0) };
}
