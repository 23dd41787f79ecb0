import type { Resolution } from '../../geometry/subcell-quadrature.js';
import { VOID, type Subcell } from '../../geometry/subcell.js';
import { UnionFind } from '../../collections/union-find.js';
import { OUTSIDE } from '../elements.js';
import { MIXED, type CutCells } from './cut-cells.js';
import {
  facesNeedingQuadrature,
  visitCell,
  visitCellFace,
  type CellFace,
  type GeometryVisitor,
  type SubcellPart,
} from './traversal.js';

/** Simpson's rule, with its ends just inside: rough measures, and nearly exact bounding boxes. */
const ROUGH_RULE = {
  points: Float64Array.of(1e-6, 0.5, 1 - 1e-6),
  weights: Float64Array.of(1 / 6, 2 / 3, 1 / 6),
};
const ROUGH: Resolution = { base: () => ROUGH_RULE, line: ROUGH_RULE };
/** A contact smaller than this, relative to a cell's face, is rounding. */
const LEAST_CONTACT = 1e-13;

/** A connected part of one phase in one cell. Measures are in grid units. */
export class Piece {
  volume = 0;
  readonly lower = [Infinity, Infinity, Infinity];
  readonly upper = [-Infinity, -Infinity, -Infinity];
  /** The area shared with each piece of the same phase that it may merge with. */
  readonly contacts = new Map<Piece, number>();
  /** The piece whose element it joins, and how many contacts away that is. */
  host?: Piece;
  distance = 0;
  element = OUTSIDE;

  constructor(
    readonly cell: number,
    readonly phase: number,
  ) {}

  include(lower: ArrayLike<number>, upper: ArrayLike<number>): void {
    for (let axis = 0; axis < 3; axis++) {
      this.lower[axis] = Math.min(this.lower[axis], lower[axis]);
      this.upper[axis] = Math.max(this.upper[axis], upper[axis]);
    }
  }
}

/** Two pieces that touch, with a measure of their contact. */
export interface Link {
  readonly pieces: [Piece, Piece];
  area: number;
}

/** A face that is whole between two pieces of one phase, or a piece and a side of the box. */
export interface WholeFace extends CellFace {
  readonly pieces: (Piece | undefined)[];
}

/** The pieces of the mixed cells and of their neighbours, and how they touch. */
export class Pieces {
  readonly ofCell = new Map<number, Piece[]>();
  readonly links: Link[] = [];
  readonly wholeFaces: WholeFace[] = [];
  readonly cutFaces: CellFace[] = [];
  private readonly ofPart = new Map<Subcell, Map<number, Piece>>();

  constructor(readonly cells: CutCells) {
    for (const cell of cells.subcells.keys()) this.findInCell(cell);
    for (const face of facesNeedingQuadrature(cells)) this.connectAcross(face);
  }

  /** Absent outside the domain. */
  of({ cell, subcell, mask }: SubcellPart): Piece | undefined {
    const phase = this.cells.phase[cell];
    if (phase === MIXED) return this.ofPart.get(subcell)?.get(mask);
    if (phase !== VOID && !this.ofCell.has(cell)) {
      const piece = new Piece(cell, phase);
      const { lower, width } = subcell.region;
      piece.volume = width[0] * width[1] * width[2];
      piece.include(
        lower,
        Array.from(lower, (start, axis) => start + width[axis]),
      );
      this.ofCell.set(cell, [piece]);
    }
    return this.ofCell.get(cell)?.[0];
  }

  private leastContact(cellWidth: number): number {
    return LEAST_CONTACT * cellWidth ** (this.cells.tree.grid.dimension - 1);
  }

  /** Parts of one phase are one piece only if they touch, so that a thin wall keeps its two sides apart. */
  private findInCell(cell: number): void {
    const fragments: Piece[] = [];
    const links: Link[] = [];
    const fragmentOf = ({ subcell, mask }: SubcellPart): Piece | undefined => {
      const phase = subcell.phaseOf(mask);
      if (phase === VOID) return undefined;
      const known = this.ofPart.get(subcell) ?? this.ofPart.set(subcell, new Map()).get(subcell)!;
      if (!known.has(mask)) known.set(mask, fragments[fragments.push(new Piece(cell, phase)) - 1]);
      return known.get(mask);
    };
    const link = (first: SubcellPart, second: SubcellPart): Link | undefined => {
      const [a, b] = [fragmentOf(first), fragmentOf(second)];
      return a && b && links[links.push({ pieces: [a, b], area: 0 }) - 1];
    };
    visitCell(this.cells, cell, {
      resolution: () => ROUGH,
      skipsInnerFaces: false,
      volume(part) {
        const fragment = fragmentOf(part);
        return fragment
          ? (point, weight) => ((fragment.volume += weight), fragment.include(point, point))
          : null;
      },
      surface(from, to) {
        const found = link(from, to);
        return found ? (_, area) => (found.area += Math.hypot(area[0], area[1], area[2])) : null;
      },
      contact({ below, above }) {
        const found = link(below!, above!);
        return found ? (_, weight) => (found.area += weight) : null;
      },
    });
    this.joinFragments(cell, fragments, links);
  }

  private joinFragments(cell: number, fragments: Piece[], links: Link[]): void {
    const index = new Map(fragments.map((fragment, number) => [fragment, number]));
    const groups = new UnionFind(fragments.length);
    for (const {
      pieces: [a, b],
      area,
    } of links)
      if (a.phase === b.phase && area > 0) groups.join(index.get(a)!, index.get(b)!);
    const joined = (fragment: Piece): Piece => fragments[groups.find(index.get(fragment)!)];
    for (const fragment of fragments) {
      if (joined(fragment) === fragment) continue;
      joined(fragment).volume += fragment.volume;
      joined(fragment).include(fragment.lower, fragment.upper);
    }
    for (const subcell of this.cells.subcellsOf(cell))
      this.ofPart.get(subcell)?.forEach((fragment, mask, known) => known.set(mask, joined(fragment)));
    this.ofCell.set(
      cell,
      fragments.filter((fragment) => joined(fragment) === fragment),
    );
    for (const {
      pieces: [a, b],
      area,
    } of links)
      if (a.phase !== b.phase) this.links.push({ pieces: [joined(a), joined(b)], area });
  }

  private connectAcross(face: CellFace): void {
    const found: { pieces: (Piece | undefined)[]; area: number; mayMerge: boolean }[] = [];
    const contact: GeometryVisitor['contact'] = ({ below, above, wraps }) => {
      const pieces = [below, above].map((part) => part && this.of(part));
      let entry = found.find((other) => other.pieces[0] === pieces[0] && other.pieces[1] === pieces[1]);
      if (!entry) found.push((entry = { pieces, area: 0, mayMerge: !wraps }));
      return (_, weight) => (entry.area += weight);
    };
    visitCellFace(this.cells, face, { resolution: () => ROUGH, contact });
    for (const {
      pieces: [a, b],
      area,
      mayMerge,
    } of found) {
      if (!a || !b || (a.phase !== b.phase && area < this.leastContact(face.box.width[0]))) continue;
      this.links.push({ pieces: [a, b], area });
      if (a.phase !== b.phase || !mayMerge) continue;
      a.contacts.set(b, (a.contacts.get(b) ?? 0) + area);
      b.contacts.set(a, (b.contacts.get(a) ?? 0) + area);
    }
    const [a, b] = found[0]?.pieces ?? [];
    const onSide = face.lower === OUTSIDE || face.upper === OUTSIDE;
    if (found.length === 1 && (onSide ? (a ?? b) : a && a.phase === b?.phase))
      this.wholeFaces.push({ ...face, pieces: [a, b] });
    else if (found.some(({ pieces }) => pieces[0] ?? pieces[1])) this.cutFaces.push(face);
  }
}
