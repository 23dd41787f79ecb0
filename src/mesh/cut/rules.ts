import { gaussRule } from '../../basis/legendre.js';
import { gaussRules } from '../../geometry/height-function.js';
import type { Resolution } from '../../geometry/subcell-quadrature.js';
import type { Subcell } from '../../geometry/subcell.js';
import { DOMAIN_SIDE, OUTSIDE } from '../elements.js';
import { PointSet } from '../point-set.js';
import { MIXED, type CutCells } from './cut-cells.js';
import type { Piece, Pieces } from './pieces.js';
import { visitCell, visitCellFace, type GeometryVisitor, type SubcellPart } from './traversal.js';

/** A face that needs quadrature: a cut face of the tree, or a piece of a zero set. Normals point from inner to outer. */
export interface Patch {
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
  readonly patches: readonly Patch[];
}

/** Enough points that a quadratic times any test function is integrated exactly over a polytope, and then some. */
function resolutions(
  dimension: number,
  degree: number,
  cellWidth: () => number,
): (subcell: Subcell) => Resolution {
  const points = dimension === 2 ? Math.max(10, 2 * degree + 3) : Math.max(6, Math.ceil(1.5 * degree + 1.5));
  const line = gaussRule(degree + 2);
  const full = { base: gaussRules(points), line };

  // The many small subcells along a kink are no more accurate than their planes.
  const sparse = {
    base: () => gaussRule(Math.ceil(degree / 2) + 2),
    line: gaussRule(Math.ceil(degree / 2) + 2),
  };
  return (subcell) => {
    const small =
      dimension === 3 &&
      subcell.inexact &&
      Array.from(subcell.region.width).every((width) => width <= cellWidth() / 4);
    return small ? sparse : full;
  };
}

export function buildRules(
  cells: CutCells,
  pieces: Pieces,
  irregular: Iterable<Piece>,
  degree: number,
): CutRules {
  const { grid } = cells.tree;
  const { dimension, spacing } = grid;
  const cellVolume = spacing[0] * spacing[1] * spacing[2];
  const volumes = new Map<number, PointSet>();
  const patches = new Map<string, Patch>();
  const pieceOf = (part?: SubcellPart): Piece | undefined => {
    const piece = part && pieces.of(part);
    return piece?.host && piece;
  };

  /** A sink for n dS from `from` to `to`. Patches are kept from the lower phase to the higher, and outward. */
  function patchSink(
    from: Piece | undefined,
    to: Piece | undefined,
    about: Pick<Patch, 'axis' | 'side' | 'h'> & { wraps: boolean },
  ): ReturnType<GeometryVisitor['surface']> {
    const flip = !from || (to !== undefined && to.phase < from.phase);
    const [inner, outer] = flip ? [to, from] : [from, to];
    if (!inner || (inner.element === outer?.element && !about.wraps)) return null;
    const side = outer ? OUTSIDE : about.side === OUTSIDE ? DOMAIN_SIDE : about.side;
    const period = about.wraps ? grid.cells[about.axis] : 0;
    const axis =
      (outer ? outer.phase === inner.phase : side !== DOMAIN_SIDE) || about.wraps ? about.axis : -1;
    const key = `${inner.element} ${outer?.element} ${axis} ${side} ${about.h} ${flip && period} ${period}`;
    let patch = patches.get(key);
    if (!patch) {
      patch = {
        inner: inner.element,
        outer: outer?.element ?? OUTSIDE,
        axis,
        side,
        h: about.h,
        shift: flip ? period : -period,
        points: new PointSet(true),
      };
      patches.set(key, patch);
    }
    const { points } = patch;
    const [place, normal] = [new Float64Array(3), new Float64Array(3)];
    return (point, area) => {
      for (let k = 0; k < 3; k++) {
        place[k] = point[k] - (flip && k === about.axis ? period : 0);
        normal[k] = ((flip ? -cellVolume : cellVolume) * area[k]) / spacing[k];
      }
      points.addOnSurface(place, normal);
    };
  }

  let cellWidth = 1;
  const visitor: GeometryVisitor = {
    resolution: resolutions(dimension, degree, () => cellWidth),
    skipsInnerFaces: true,
    volume(part) {
      const element = pieceOf(part)?.element;
      if (element === undefined) return null;
      const points = volumes.get(element) ?? volumes.set(element, new PointSet(false)).get(element)!;
      return (point, weight) => points.add(point, cellVolume * weight);
    },
    surface: (from, to) =>
      patchSink(pieceOf(from), pieceOf(to), {
        axis: -1,
        side: OUTSIDE,
        wraps: false,
        h: cellWidth * Math.min(...spacing.slice(0, dimension)),
      }),
    contact({ below, above, axis, side, wraps, cellWidth: width }) {
      const sink = patchSink(pieceOf(below), pieceOf(above), { axis, side, wraps, h: width * spacing[axis] });
      const area = new Float64Array(3);
      return sink && ((point, weight) => ((area[axis] = weight), sink(point, area)));
    },
  };
  const wholeHosts = Array.from(irregular, ({ cell }) => cell).filter((cell) => cells.phase[cell] !== MIXED);
  for (const cell of [...cells.subcells.keys(), ...wholeHosts]) {
    cellWidth = cells.regionOf(cell).width[0];
    visitCell(cells, cell, visitor);
  }
  for (const face of pieces.cutFaces) {
    cellWidth = face.box.width[0];
    visitCellFace(cells, face, visitor);
  }
  return { volumes, patches: [...patches.values()] };
}
