import { ALONE, type Cluster } from '../runtime/ranks.js';
import type { World } from './world.js';

/** All that the core asks of MPI. */
export function clusterOf(world: World): Cluster {
  return {
    size: world.size,
    ranks: () => (world.isBusy || world.size === 1 ? ALONE : world),
  };
}
