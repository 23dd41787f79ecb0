import { subcellCharts, type Chart } from '../geometry/subcell-charts.js';
import type { CutElements } from './cut/cut-elements.js';
import { Box } from './grid.js';
import type { Tree } from './tree.js';

type Cells = { readonly tree: Tree; readonly cut?: CutElements };

/** A part of one element: a whole cell, or a curved box within a cut one. Its chart gives grid units. */
export interface Tile {
  readonly element: number;
  readonly phase: number;
  readonly curved: boolean;
  readonly chart: Chart;
}

export interface TileCounts {
  straight: number;
  curved: number;
}

export function countTiles(mesh: Cells): TileCounts {
  const { count, share } = mesh.cut ?? mesh.tree;
  if (!mesh.cut?.cells.subcells.size) return { straight: share?.owned ?? count, curved: 0 };
  const counts = { straight: 0, curved: 0 };
  for (const { curved } of tilesOf(mesh)) counts[curved ? 'curved' : 'straight']++;
  return counts;
}

/** Tiles that cover the rank's own elements once, or only some of its cells. */
export function* tilesOf({ tree, cut }: Cells, only?: readonly number[]): Generator<Tile> {
  const owns = (cut ?? tree).share?.owns;
  for (let index = 0; index < (only?.length ?? tree.count); index++) {
    const cell = only?.[index] ?? index;
    const subcells = cut?.cells.subcells.get(cell);
    if (cut && subcells) {
      for (const subcell of subcells) {
        for (const { mask, chart } of subcellCharts(subcell)) {
          const piece = cut.pieces.of({ cell, subcell, mask });
          if (piece?.host && owns?.[piece.element] !== 0)
            yield {
              element: piece.element,
              phase: piece.phase,
              curved: subcell.polynomials.length > 0,
              chart,
            };
        }
        for (const polynomial of subcell.polynomials) polynomial.forget();
      }
      continue;
    }
    const phase = cut?.cells.phase[cell] ?? 0;
    if (phase < 0) continue;
    const { lower, width } = tree.box(cell, new Box());
    const chart: Chart = (reference, point) => {
      for (let axis = 0; axis < tree.grid.dimension; axis++)
        point[axis] = lower[axis] + width[axis] * reference[axis];
    };
    const element = cut?.locate(lower.map((start, axis) => start + width[axis] / 2)) ?? cell;
    if (owns?.[element] !== 0) yield { element, phase, curved: false, chart };
  }
}
