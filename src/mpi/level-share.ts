import type { LevelShare } from '../solvers/matrix/sharing.js';
import { published } from './components.js';
import type { Layout } from './layout.js';
import { exchangingMatrix, exchangingOperator } from './levels/exchanging.js';

/** What meshes and other codes' matrices alike ask of a layout. */
export function levelShare(layout: Layout): LevelShare {
  return {
    ranks: layout.world,
    owns: layout.owns,
    total: layout.total,
    clearGhosts: (values) => layout.clearGhosts(values),
    fillGhosts: (values) => layout.fillGhosts(values),
    operator: (local) => exchangingOperator(local, layout),
    matrix: (local) => exchangingMatrix(local, layout),
    published: (heap, constants, most) => published(layout, heap, constants, most),
  };
}
