// The whole hierarchy of a scalar matrix, as in backends/scalar/levels.ts, across the ranks.
import type { StoredLevel } from '../../backends/backend.js';
import { scalarMatrix, scalarSweeps, scalarTransfer } from '../../backends/scalar/levels.js';
import { depthFor } from '../partition.js';
import { exchangingMatrix, exchangingTransfer, LEAST_ELEMENTS } from './exchanging.js';
import { assembled, coarseShares, type Interpolator, type ScalarStage } from './scalar-step.js';

/** A point is much less work than an element. */
export const LEAST_POINTS = 8 * LEAST_ELEMENTS;

export function scalarLevels(finest: ScalarStage, largeSweeps: number, first?: Interpolator): StoredLevel[] {
  const { heap } = finest.network.conductances;
  const levels: StoredLevel[] = [];
  for (let stage: ScalarStage | undefined = finest; stage;) {
    const { network, layout } = stage;
    const fine: ScalarStage = stage;
    const { transfer, next } = heap.scope((): { transfer?: StoredLevel['transfer']; next?: ScalarStage } => {
      const { interpolation, share, parents } = coarseShares(fine, fine === finest ? first : undefined);
      if (parents.total === 0) return {};
      const { route, ...coarse } = assembled(share, parents, depthFor(parents.total, LEAST_POINTS));
      const local = scalarTransfer(interpolation);
      return {
        transfer: exchangingTransfer(heap, local, layout, { count: parents.count, size: 1, route }),
        next: coarse,
      };
    });
    const sweeps = scalarSweeps(layout.total, finest.layout.total, largeSweeps);
    levels.push({ matrix: exchangingMatrix(scalarMatrix(network), layout, true), transfer, sweeps });
    stage = next;
  }
  return levels;
}
