// The back end for a varying μ or σ: no blocks, only their values at Gauss points. Rows that it cannot serve are assembled.
import type { BlockStore } from '../../blocks/block-store.js';
import type { StencilMatrix } from '../../blocks/stencil-matrix.js';
import { clearsFirst, type LinearOperator, type StoredMatrix } from '../backend.js';
import { storedMatrix } from '../stencil/levels.js';
import type { PointwiseCells } from './cells.js';
import { LineKinds } from './line-kinds.js';
import { forEachPointwiseRead, pointwiseOperator } from './operator.js';
import type { SeparableFit } from './separable-fit.js';

/** The smoother's blocks may be a third too small, so Gauss–Seidel is sure to converge only up to this ω. */
const MOST_WEIGHT = 1.5;

/** The assembled rows' product writes every row, so it goes first. */
function productOf(pointwise: LinearOperator, assembled?: LinearOperator): LinearOperator['multiply'] {
  return (x, target, source, sign) => {
    assembled?.multiply(x, target, source, sign);
    pointwise.multiply(x, target, assembled ? target : source, sign);
  };
}

/** `rows` has the rows that `cells` marks as assembled, and no others. Only smoothing needs the `fit`. */
export function pointwiseMatrix(
  store: BlockStore,
  cells: PointwiseCells,
  fit?: SeparableFit,
  rows?: StencilMatrix,
): StoredMatrix & { holds: unknown } {
  const { mu, sigma, stiffness, volumes, dimension, assembled } = cells;
  const elements = volumes.length;
  const kinds = new LineKinds(cells, fit);
  const stored = rows && storedMatrix(rows, assembled);
  const middle = elements >> 1;
  return {
    holds: [rows, mu.arena, sigma?.arena],
    elements,
    blockSize: mu.values.length / elements,
    unknowns: mu.values.length,
    distinctRows: elements,
    forEachRead(visit, marks): void {
      forEachPointwiseRead(cells, visit, marks);
      stored?.forEachRead(visit, marks);
    },
    magnitude: () =>
      cells.basis.atLower.length ** 4 * stiffness[middle * dimension] * mu.means[middle] +
      volumes[middle] * (sigma?.means[middle] ?? 0),
    exact: () => ({ multiply: productOf(pointwiseOperator(store, cells, kinds), stored?.exact()) }),
    smoothable({ precision, scale, sweeps, anchors, stages }) {
      const own = pointwiseOperator(store, cells, kinds, {
        precision,
        scale,
        sweeps: stored ? 1 : sweeps,
        stages,
      });
      const others = stored?.smoothable({
        precision,
        scale,
        sweeps: 1,
        stages,
        anchors: anchors.filter(({ element }) => assembled[element]),
      });
      return {
        form: `${Math.floor(100 * (1 - assembled.reduce((count, mark) => count + mark) / elements))} % pointwise`,
        multiply: productOf(own, others),
        smooth(x, b, given): void {
          const capped = { ...given, weight: Math.min(given.weight, MOST_WEIGHT) };
          if (!others) return own.smooth(x, b, capped);
          if (clearsFirst(given)) x.clear();
          const pass = { ...given, fromZero: false };
          for (let sweep = 0; sweep < sweeps; sweep++) {
            if (pass.backward) others.smooth(x, b, pass);
            own.smooth(x, b, { ...capped, fromZero: false });
            if (!pass.backward) others.smooth(x, b, pass);
          }
        },
        free(): void {
          own.free();
          others?.free();
        },
      };
    },
  };
}
