import { VOID } from '../../geometry/formula.js';
import {
  DOMAIN_SIDE,
  OUTSIDE,
  positionFromAbove,
  type BoundaryVisitor,
  type Elements,
  type FaceVisitor,
} from '../elements.js';
import type { Box, Grid } from '../grid.js';
import type { Tree } from '../tree.js';
import type { BoundaryNames } from './boundary-names.js';
import { MIXED, type CutCells } from './cut-cells.js';
import { chooseHosts } from './merging.js';
import { Piece, Pieces, type WholeFace } from './pieces.js';
import { buildRules, type CutRules } from './rules.js';
import type { Share } from '../share.js';

/** How far, in cells, a point may lie outside the domain and still be taken for a point of its boundary. */
const BOUNDARY_TOLERANCE = 1e-7;

/** An implicitly defined mesh: whole cells, and near the zero sets cut cells with their small pieces merged. */
export class CutElements implements Elements {
  readonly grid: Grid;
  readonly count: number;
  readonly phase: Uint8Array;
  /** Per element, the cell of its host. */
  readonly cell: Int32Array;
  /** The bounding box of each element that is not just a whole cell. */
  readonly irregular = new Map<number, Piece>();
  readonly pieces: Pieces;
  /** Whether all elements are whole cells of one size, and all faces are whole. */
  readonly hasEqualCells: boolean;
  share?: Share;
  private readonly tree: Tree;
  private readonly isIrregular: Uint8Array;
  /** For cells that are not mixed. */
  readonly elementOf: Int32Array;
  /** The faces of the tree that are facets. */
  private readonly cutSides = new Set<number>();
  private readonly wholeOnSides: WholeFace[];
  private cachedRules?: { degree: number; rules: CutRules };

  /** Where two phases, or a phase and the outside, meet between whole cells, the face is a facet unless faces are to `stayWhole`. `hosted` pieces have their hosts already. */
  constructor(
    readonly cells: CutCells,
    readonly boundary: BoundaryNames,
    readonly stayWhole: boolean,
    hosted?: Pieces,
  ) {
    const { tree } = cells;
    this.tree = tree;
    this.grid = tree.grid;
    this.pieces = hosted ?? new Pieces(cells, boundary, stayWhole);
    this.hasEqualCells = !tree.refinement && !tree.ranks.any(this.pieces.ofCell.size);
    for (const { axis, lower, upper } of this.pieces.cutFaces)
      if (stayWhole || lower === OUTSIDE || upper === OUTSIDE)
        this.cutSides.add(this.keyOf(axis, lower, upper));
    if (!hosted) chooseHosts(this.pieces);
    this.wholeOnSides = this.pieces.wholeFaces.filter(
      ({ below, above }) => !(below && above) && (below ?? above)!.host,
    );
    let most = 0;
    for (let cell = 0; cell < tree.count; cell++) if (cells.phase[cell] >= 0) most++;
    for (const cell of cells.subcells.keys()) most += this.pieces.ofCell.get(cell)!.length;
    const [hostCells, phases] = [new Int32Array(most), new Uint8Array(most)];
    const elementOf = (this.elementOf = new Int32Array(tree.count).fill(OUTSIDE));
    let count = 0;
    for (let cell = 0; cell < tree.count; cell++) {
      if (cells.phase[cell] >= 0) {
        hostCells[(elementOf[cell] = count)] = cell;
        phases[count++] = cells.phase[cell];
      } else if (cells.phase[cell] === MIXED) {
        for (const piece of this.pieces.ofCell.get(cell)!) {
          if (piece.host !== piece) continue;
          hostCells[(piece.element = count)] = cell;
          phases[count++] = piece.phase;
        }
      }
    }
    this.pieces.ofCell.forEach(
      ([piece], cell) => cells.phase[cell] >= 0 && (piece.element = elementOf[cell]),
    );
    this.count = count;
    this.cell = hostCells.subarray(0, count);
    this.phase = phases.subarray(0, count);
    this.isIrregular = new Uint8Array(count);
    for (const cell of cells.subcells.keys())
      for (const piece of this.pieces.ofCell.get(cell)!) this.absorb(piece);
  }

  box(element: number, box: Box): Box {
    if (!this.isIrregular[element]) return this.tree.box(this.cell[element], box);
    const bounds = this.irregular.get(element)!;
    for (let axis = 0; axis < this.grid.dimension; axis++) {
      box.lower[axis] = bounds.lower[axis];
      box.width[axis] = bounds.upper[axis] - bounds.lower[axis];
    }
    return box;
  }

  cellWidth(element: number): number {
    return this.isIrregular[element] ? 0 : this.tree.cellWidth(this.cell[element]);
  }

  /** The whole faces. The others are among the facets of `rules`. */
  forEachInteriorFace(visit: FaceVisitor, only = -1): void {
    if (this.hasEqualCells) return this.tree.forEachGridFace(visit, only, this.elementOf);
    const { elementOf, stayWhole } = this;
    const { phase } = this.cells;
    this.tree.forEachInteriorFace((axis, lower, upper, face) => {
      if (phase[lower] >= 0 && (stayWhole ? phase[upper] >= 0 : phase[lower] === phase[upper]))
        visit(axis, elementOf[lower], elementOf[upper], face);
    }, only);
    for (const { face, below, above } of this.pieces.wholeFaces) {
      const { axis, box } = face;
      if (!below?.host || !above?.host || (only >= 0 && axis !== only)) continue;
      if (below.element !== above.element || box.lower[axis] === this.grid.cells[axis])
        visit(axis, below.element, above.element, box);
    }
  }

  forEachBoundaryFace(visit: BoundaryVisitor, skipsWalls = false): void {
    this.forEachOnBox(visit);
    if (this.stayWhole && !(skipsWalls && this.hasEqualCells)) this.forEachWall(visit);
  }

  private forEachOnBox(visit: BoundaryVisitor): void {
    this.tree.forEachBoundaryFace((axis, lower, upper, face) => {
      const element = this.elementOf[Math.max(lower, upper)];
      if (element !== OUTSIDE && !this.isFacet(axis, lower, upper))
        visit(axis, lower === OUTSIDE ? lower : element, upper === OUTSIDE ? upper : element, face);
    });
    for (const { face, below, above } of this.wholeOnSides)
      visit(face.axis, below?.element ?? OUTSIDE, above?.element ?? OUTSIDE, face.box);
  }

  /** Pairs of elements that touch at a zero set or beside one, some of them more than once. */
  forEachLink(visit: (first: number, second: number) => void): void {
    for (const { first, second, area } of this.pieces.links)
      if (area > 0 && first.host && second.host) visit(first.element, second.element);
  }

  /** Each piece of the elements that are not just a whole cell. */
  *irregularPieces(): Generator<Piece> {
    for (const pieces of this.pieces.ofCell.values())
      for (const piece of pieces) if (piece.host && this.isIrregular[piece.element]) yield piece;
  }

  /** Quadrature for polynomials of the given degree. */
  rules(degree: number): CutRules {
    if (this.cachedRules?.degree !== degree)
      this.cachedRules = {
        degree,
        rules: buildRules(this.cells, this.pieces, this.irregular.values(), degree),
      };
    return this.cachedRules.rules;
  }

  /** The element at a point in grid units, or OUTSIDE. */
  locate(point: Float64Array): number {
    const { dimension, cells } = this.grid;
    let element = this.elementAt(point);
    for (let trial = 0; element === OUTSIDE && trial < 3 ** dimension; trial++) {
      const step = (axis: number): number =>
        axis < dimension ? BOUNDARY_TOLERANCE * ((Math.floor(trial / 3 ** axis) % 3) - 1) : 0;
      element = this.elementAt(point.map((t, axis) => Math.max(0, Math.min(cells[axis], t + step(axis)))));
    }
    return element;
  }

  /** The same, with no tolerance at the boundary. */
  elementAt(point: Float64Array): number {
    const cell = this.tree.locate(point);
    const subcell = this.cells.subcells
      .get(cell)
      ?.find(({ region: { lower, width } }) =>
        point.every((t, axis) => t >= lower[axis] && t <= lower[axis] + width[axis]),
      );
    return subcell
      ? (this.pieces.of({ cell, subcell, mask: subcell.maskAt(point) })?.element ?? OUTSIDE)
      : (this.elementOf[cell] ?? OUTSIDE);
  }

  /** The whole faces between a cell and one outside the domain. */
  private forEachWall(visit: BoundaryVisitor): void {
    const { elementOf, grid } = this;
    const { phase } = this.cells;
    this.tree.forEachInteriorFace((axis, lower, upper, face) => {
      if (
        Math.min(phase[lower], phase[upper]) !== VOID ||
        phase[lower] === phase[upper] ||
        this.isFacet(axis, lower, upper)
      )
        return;
      const position = face.lower[axis];
      if (phase[lower] === VOID) face.lower[axis] = positionFromAbove(grid, axis, face);
      visit(axis, elementOf[lower], elementOf[upper], face, DOMAIN_SIDE);
      face.lower[axis] = position;
    });
  }

  private keyOf(axis: number, lower: number, upper: number): number {
    return axis + 3 * (lower + (this.tree.count + 1) * upper);
  }

  private isFacet(axis: number, lower: number, upper: number): boolean {
    return this.cutSides.size > 0 && this.cutSides.has(this.keyOf(axis, lower, upper));
  }

  private absorb(piece: Piece): void {
    const { host } = piece;
    if (!host) return;
    piece.element = host.element;
    const bounds = this.irregular.get(host.element) ?? new Piece(host.cell, host.phase);
    for (const part of [host, piece]) if (part.volume > 0) bounds.include(part.lower, part.upper);
    this.irregular.set(host.element, bounds);
    this.isIrregular[host.element] = 1;
  }
}
