// The back end for a varying μ or σ: no blocks, only their values at Gauss points. Rows that it cannot serve are assembled.
import type { BlockStore } from '../../blocks/block-store.js';
import type { StencilMatrix } from '../../blocks/stencil-matrix.js';
import type { LinearOperator, StoredMatrix } from '../backend.js';
import { storedMatrix } from '../stencil/levels.js';
import type { PointwiseCells } from './cells.js';
import { LineKinds } from './line-kinds.js';
import { PointwiseOperator } from './operator.js';
import type { SeparableFit } from './separable-fit.js';

/** The assembled rows' product writes every row, so it goes first. */
function productOf(pointwise: LinearOperator, assembled?: LinearOperator): LinearOperator['multiply'] {
  return (x, target, source, sign) => {
    assembled?.multiply(x, target, source, sign);
    pointwise.multiply(x, target, assembled ? target : source, sign);
  };
}

/** `rows` has the rows that `cells` marks as assembled, and no others. */
export function pointwiseMatrix(
  store: BlockStore,
  cells: PointwiseCells,
  fit: SeparableFit,
  rows?: StencilMatrix,
): StoredMatrix & { holds?: StencilMatrix } {
  const { mu, sigma, stiffness, volumes, dimension, assembled } = cells;
  const elements = volumes.length;
  const kinds = new LineKinds(cells, fit);
  const stored = rows && storedMatrix(rows, assembled);
  const middle = elements >> 1;
  return {
    holds: rows,
    elements,
    blockSize: mu.values.length / elements,
    unknowns: mu.values.length,
    distinctRows: elements,
    magnitude: () =>
      cells.basis.atLower.length ** 4 * stiffness[middle * dimension] * mu.means[middle] +
      volumes[middle] * (sigma?.means[middle] ?? 0),
    exact: () => ({ multiply: productOf(new PointwiseOperator(store, cells, kinds), stored?.exact()) }),
    smoothable({ precision, scale, sweeps, anchors }) {
      const own = new PointwiseOperator(store, cells, kinds, precision, scale, true);
      const others = stored?.smoothable({
        precision,
        scale,
        sweeps: 1,
        anchors: anchors.filter(({ element }) => assembled[element]),
      });
      return {
        form: `${Math.floor(100 * (1 - assembled.reduce((count, mark) => count + mark) / elements))} % pointwise`,
        multiply: productOf(own, others),
        smooth(x, b, { weight, backward, fromZero }): void {
          const pass = { weight, backward, fromZero: false };
          if (fromZero) x.clear();
          if (!others) return own.smooth(x, b, pass, sweeps);
          for (let sweep = 0; sweep < sweeps; sweep++) {
            if (backward) others.smooth(x, b, pass);
            own.smooth(x, b, pass, 1);
            if (!backward) others.smooth(x, b, pass);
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
