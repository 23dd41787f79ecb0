import { VOID } from '../../geometry/formula.js';
import type { Resolution } from '../../geometry/subcell-quadrature.js';
import type { Subcell } from '../../geometry/subcell.js';
import { UnionFind } from '../../collections/union-find.js';
import { DOMAIN_SIDE, OUTSIDE, positionFromAbove, sideOf } from '../elements.js';
import type { BoundaryNames } from './boundary-names.js';
import { MIXED, type CutCells } from './cut-cells.js';
import {
  facesNeedingQuadrature,
  visitCell,
  visitCellFace,
  type CellFace,
  type ContactVisitor,
  type SubcellPart,
} from './traversal.js';

/** Simpson's rule, with its ends just inside: rough measures, and nearly exact bounding boxes. */
const ROUGH_RULE = {
  points: Float64Array.of(1e-6, 0.5, 1 - 1e-6),
  weights: Float64Array.of(1 / 6, 2 / 3, 1 / 6),
};
const ROUGH: Resolution = { base: () => ROUGH_RULE, line: ROUGH_RULE, isRough: true };
const rough = (): Resolution => ROUGH;
/** A contact smaller than this, relative to a cell's face, is rounding, or a point where zero sets touch. */
const LEAST_CONTACT = 1e-12;

/** A connected part of one phase in one cell. Measures are in grid units. */
export class Piece {
  volume = 0;
  readonly lower = [Infinity, Infinity, Infinity];
  readonly upper = [-Infinity, -Infinity, -Infinity];
  /** Those with pieces of the same phase that it may merge with. */
  readonly contacts: Link[] = [];
  /** The piece whose element it joins, and how many contacts away that is. */
  host?: Piece = undefined;
  distance = 0;
  element = OUTSIDE;
  /** Whether only other ranks hold its element. It then has no host, and yet is no hole. */
  isRemote = false;

  constructor(
    readonly cell: number,
    public phase: number,
  ) {}

  include(lower: ArrayLike<number>, upper: ArrayLike<number>): void {
    for (let axis = 0; axis < 3; axis++) {
      if (lower[axis] < this.lower[axis]) this.lower[axis] = lower[axis];
      if (upper[axis] > this.upper[axis]) this.upper[axis] = upper[axis];
    }
  }

  addSegment(point: Float64Array, axis: number, length: number, weight: number): void {
    this.volume += weight * length;
    this.include(point, point);
    if (point[axis] + length > this.upper[axis]) this.upper[axis] = point[axis] + length;
  }
}

/** Two pieces that touch, with a measure of their contact. */
export interface Link {
  readonly first: Piece;
  readonly second: Piece;
  area: number;
}

/** What touches across a face of the tree. Outside the domain there is no piece. */
interface Meeting {
  readonly first?: Piece;
  readonly second?: Piece;
  area: number;
}

/** A face that is whole between two pieces of one phase, or a piece and a side of the box. */
export interface WholeFace {
  readonly face: CellFace;
  readonly below?: Piece;
  readonly above?: Piece;
}

/** The pieces of the mixed cells and of their neighbours, and how they touch. */
export class Pieces {
  readonly ofCell = new Map<number, Piece[]>();
  readonly links: Link[] = [];
  wholeFaces: WholeFace[] = [];
  cutFaces: CellFace[] = [];
  /** Per subcell, masks and their pieces in turn. */
  private readonly ofPart = new Map<Subcell, (number | Piece)[]>();

  constructor(
    readonly cells: CutCells,
    readonly boundary: BoundaryNames,
    stayWhole: boolean,
  ) {
    if (stayWhole && cells.subcells.size + boundary.names.length === 0) return;
    for (const cell of cells.subcells.keys()) this.findInCell(cell);
    for (const face of facesNeedingQuadrature(cells, stayWhole, (side) => this.isNamed(side)))
      this.connectAcross(face);
  }

  /** Absent outside the domain. A part that was too small to be found is given to a piece of its cell. */
  of({ cell, subcell, mask }: SubcellPart): Piece | undefined {
    const phase = this.cells.phase[cell];
    if (phase === MIXED) {
      const found = this.found(subcell, mask);
      const own = found ? VOID : subcell.phaseOf(mask);
      if (own === VOID) return found;
      const pieces = this.ofCell.get(cell)!;
      return pieces.find((piece) => piece.phase === own) ?? pieces[0];
    }
    if (phase !== VOID && !this.ofCell.has(cell)) {
      const piece = new Piece(cell, phase);
      const { lower, width } = subcell.region;
      piece.volume = width[0] * width[1] * width[2];
      piece.include(lower, [lower[0] + width[0], lower[1] + width[1], lower[2] + width[2]]);
      this.ofCell.set(cell, [piece]);
    }
    return this.ofCell.get(cell)?.[0];
  }

  /** Whether a whole face on the boundary may take its condition under a name. It is then a facet, which has a side of its own. */
  isNamed({ axis, lower, upper, box }: CellFace): boolean {
    const { boundary, cells } = this;
    const cell = lower === OUTSIDE || (upper !== OUTSIDE && cells.phase[lower] === VOID) ? upper : lower;
    if (boundary.names.length === 0 || cells.phase[cell] === VOID) return false;
    const centre = box.lower.map((start, k) => (k === axis ? start : start + 0.4629 * box.width[k]));
    if (cell === upper) centre[axis] = positionFromAbove(cells.tree.grid, axis, box);
    const plain = lower === OUTSIDE || upper === OUTSIDE ? sideOf(axis, upper) : DOMAIN_SIDE;
    return (
      cells.marked.has(cell) ||
      boundary.sideAt(
        centre,
        [0, 1, 2].map((k) => Number(k === axis)),
        box.width[0],
        plain,
      ) !== plain
    );
  }

  private found(subcell: Subcell, mask: number): Piece | undefined {
    const known = this.ofPart.get(subcell) ?? [];
    const at = known.indexOf(mask);
    return at < 0 ? undefined : (known[at + 1] as Piece);
  }

  private leastContact(cellWidth: number): number {
    return LEAST_CONTACT * cellWidth ** (this.cells.tree.grid.dimension - 1);
  }

  /** Parts of one phase are one piece only if they touch, so that a thin wall keeps its two sides apart. */
  private findInCell(cell: number): void {
    const fragments: Piece[] = [];
    const links: Link[] = [];
    const fragmentOf = ({ subcell, mask }: SubcellPart): Piece | undefined => {
      const found = this.found(subcell, mask);
      const phase = found ? VOID : subcell.phaseOf(mask);
      if (phase === VOID) return found;
      const fragment = new Piece(cell, phase);
      fragments.push(fragment);
      if (!this.ofPart.get(subcell)?.push(mask, fragment)) this.ofPart.set(subcell, [mask, fragment]);
      return fragment;
    };
    const link = (from: SubcellPart, to: SubcellPart): Link | undefined => {
      const first = fragmentOf(from);
      const second = fragmentOf(to);
      return first && second && links[links.push({ first, second, area: 0 }) - 1];
    };
    visitCell(this.cells, cell, {
      resolution: rough,
      volume(part) {
        const fragment = fragmentOf(part);
        return fragment
          ? (point, axis, length, weight) => fragment.addSegment(point, axis, length, weight)
          : null;
      },
      surface(from, to) {
        const found = link(from, to);
        return found
          ? (_, area) => (found.area += Math.sqrt(area[0] ** 2 + area[1] ** 2 + area[2] ** 2))
          : null;
      },
      contact(_, below, above) {
        const found = link(below!, above!);
        return found ? (_point, _axis, length, weight) => (found.area += length * weight) : null;
      },
    });
    if (links.some(({ first, second }) => first.phase === second.phase))
      return this.joinFragments(cell, fragments, links);
    this.ofCell.set(cell, fragments);
    for (const found of links) this.links.push(found);
  }

  private joinFragments(cell: number, fragments: Piece[], links: Link[]): void {
    const index = new Map(fragments.map((fragment, number) => [fragment, number]));
    const groups = new UnionFind(fragments.length);
    const least = this.leastContact(this.cells.tree.cellWidth(cell));
    for (const { first, second, area } of links)
      if (first.phase === second.phase && area > least) groups.join(index.get(first)!, index.get(second)!);
    const joined = (fragment: Piece): Piece => fragments[groups.find(index.get(fragment)!)];
    for (const fragment of fragments) {
      if (joined(fragment) === fragment) continue;
      joined(fragment).volume += fragment.volume;
      joined(fragment).include(fragment.lower, fragment.upper);
    }
    for (const subcell of this.cells.subcellsOf(cell))
      this.ofPart
        .get(subcell)
        ?.forEach((item, at, known) => item instanceof Piece && (known[at] = joined(item)));
    this.ofCell.set(
      cell,
      fragments.filter((fragment) => joined(fragment) === fragment),
    );
    for (const { first, second, area } of links) {
      if (joined(first) !== joined(second))
        this.addLink({ first: joined(first), second: joined(second), area }, least);
    }
  }

  /** A piece may merge across a contact that is too small to connect anything else. */
  private addLink(link: Link, least: number, mayMerge = true): void {
    const { first, second, area } = link;
    if (area > least || first.phase !== second.phase) this.links.push(link);
    if (first.phase !== second.phase || !mayMerge) return;
    first.contacts.push(link);
    second.contacts.push(link);
  }

  private connectAcross(face: CellFace): void {
    const found: Meeting[] = [];
    let mayMerge = true;
    const contact: ContactVisitor['contact'] = ({ wraps }, below, above) => {
      const first = below && this.of(below);
      const second = above && this.of(above);
      let meeting = found.find((other) => other.first === first && other.second === second);
      if (!meeting) found.push((meeting = { first, second, area: 0 }));
      mayMerge = !wraps;
      return (_point, _axis, length, weight) => (meeting.area += length * weight);
    };
    visitCellFace(this.cells, face, { resolution: rough, contact });
    const least = this.leastContact(face.box.width[0]);
    for (const meeting of found) {
      const { first, second, area } = meeting;
      if (first && second && (first.phase === second.phase || area > least))
        this.addLink(meeting as Link, least, mayMerge);
    }
    const [{ first: below, second: above }] = found;
    const onSide = face.lower === OUTSIDE || face.upper === OUTSIDE;
    if (
      found.length === 1 &&
      (onSide ? (below ?? above) && !this.isNamed(face) : below && below.phase === above?.phase)
    )
      this.wholeFaces.push({ face, below, above });
    else if (found.some(({ first, second }) => first ?? second)) this.cutFaces.push(face);
  }
}
