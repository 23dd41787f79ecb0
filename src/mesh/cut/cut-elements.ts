import { VOID } from '../../geometry/subcell.js';
import { OUTSIDE, type Elements, type FaceVisitor } from '../elements.js';
import type { Box, Grid } from '../grid.js';
import type { Tree } from '../tree.js';
import { MIXED, type CutCells } from './cut-cells.js';
import { chooseHosts } from './merging.js';
import { Piece, Pieces } from './pieces.js';
import { buildRules, type CutRules } from './rules.js';
import { needsQuadrature } from './traversal.js';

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
  private readonly tree: Tree;
  /** For cells that are not mixed. */
  private readonly elementOf: Int32Array;
  private cachedRules?: { degree: number; rules: CutRules };

  constructor(readonly cells: CutCells) {
    const { tree } = cells;
    this.tree = tree;
    this.grid = tree.grid;
    this.pieces = new Pieces(cells);
    chooseHosts(this.pieces);
    const hostCells: number[] = [];
    const phases: number[] = [];
    const create = (cell: number, phase: number): number => phases.push(phase) && hostCells.push(cell) - 1;
    this.elementOf = new Int32Array(tree.count).map((_, cell) => {
      const phase = cells.phase[cell];
      if (phase === VOID) return OUTSIDE;
      const pieces = this.pieces.ofCell.get(cell);
      for (const piece of pieces ?? []) if (piece.host === piece) piece.element = create(cell, piece.phase);
      return phase === MIXED ? OUTSIDE : (pieces?.[0].element ?? create(cell, phase));
    });
    this.count = hostCells.length;
    this.cell = Int32Array.from(hostCells);
    this.phase = Uint8Array.from(phases);
    for (const cell of cells.subcells.keys())
      for (const piece of this.pieces.ofCell.get(cell)!) this.absorb(piece);
  }

  box(element: number, box: Box): Box {
    const bounds = this.irregular.get(element);
    if (!bounds) return this.tree.box(this.cell[element], box);
    for (let axis = 0; axis < this.grid.dimension; axis++) {
      box.lower[axis] = bounds.lower[axis];
      box.width[axis] = bounds.upper[axis] - bounds.lower[axis];
    }
    return box;
  }

  /** The whole faces. The others are among the patches of `rules`. */
  forEachInteriorFace(visit: FaceVisitor): void {
    this.tree.forEachInteriorFace((axis, lower, upper, face) => {
      if (this.elementOf[lower] !== OUTSIDE && !needsQuadrature(this.cells, lower, upper))
        visit(axis, this.elementOf[lower], this.elementOf[upper], face);
    });
    for (const { axis, pieces, box } of this.pieces.wholeFaces) {
      const [below, above] = pieces;
      if (!below?.host || !above?.host) continue;
      if (below.element !== above.element || box.lower[axis] === this.grid.cells[axis])
        visit(axis, below.element, above.element, box);
    }
  }

  forEachBoundaryFace(visit: FaceVisitor): void {
    this.tree.forEachBoundaryFace((axis, lower, upper, face) => {
      if (this.elementOf[Math.max(lower, upper)] !== OUTSIDE)
        visit(axis, this.elementOf[lower] ?? OUTSIDE, this.elementOf[upper] ?? OUTSIDE, face);
    });
    for (const { axis, pieces, box } of this.pieces.wholeFaces) {
      const [below, above] = pieces;
      if (!(below && above) && (below ?? above)!.host)
        visit(axis, below?.element ?? OUTSIDE, above?.element ?? OUTSIDE, box);
    }
  }

  /** Pairs of elements that touch at a zero set or beside one, some of them more than once. */
  forEachLink(visit: (first: number, second: number) => void): void {
    for (const {
      pieces: [a, b],
      area,
    } of this.pieces.links)
      if (area > 0 && a.host && b.host) visit(a.element, b.element);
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

  private elementAt(point: Float64Array): number {
    const cell = this.tree.locate(point);
    const subcell = this.cells.subcells
      .get(cell)
      ?.find(({ region: { lower, width } }) =>
        point.every((t, axis) => t >= lower[axis] && t <= lower[axis] + width[axis]),
      );
    return subcell
      ? (this.pieces.of({ cell, subcell, mask: subcell.maskAt(point) })?.element ?? OUTSIDE)
      : this.elementOf[cell];
  }

  private absorb(piece: Piece): void {
    const { host } = piece;
    if (!host) return;
    piece.element = host.element;
    const bounds = this.irregular.get(host.element) ?? new Piece(host.cell, host.phase);
    for (const part of [host, piece]) if (part.volume > 0) bounds.include(part.lower, part.upper);
    this.irregular.set(host.element, bounds);
  }
}
