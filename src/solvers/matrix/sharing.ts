// What the solver for another code's matrix asks of the ranks that share it. `mpi/` provides it.
import type { StoredMatrix } from '../../backends/backend.js';
import type { Share } from '../../mesh/share.js';
import '../poisson/sharing.js';
import type { Blocking } from './blocking.js';
import type { CheckedSystem } from './system.js';
import type { Labelled } from '../poisson/components.js';

/** One rank's elements of a level. */
export interface LevelShare extends Pick<
  Share,
  'ranks' | 'owns' | 'total' | 'clearGhosts' | 'fillGhosts' | 'operator' | 'published'
> {
  /** The same matrix, which exchanges its ghosts. */
  matrix(local: StoredMatrix): StoredMatrix;
}

/** Those of the finest. The files with the functions of the same names declare `continuousLevels` and `groupLevels`. */
export interface MatrixShare extends LevelShare {
  /** The rank's connected components, joined with those of the others. */
  components(labels: Int32Array): Labelled;
  /** Completes a vector in the caller's order, of which each rank has written its own unknowns. */
  complete(x: Float64Array): Float64Array;
}

/** @internal */
declare module '../../runtime/ranks.js' {
  interface Cluster {
    /** Of the elements in this order, the rank's own and then its ghosts. */
    shareSystem(system: CheckedSystem, ordered: Blocking): { blocks: Blocking; share: MatrixShare };
  }
}
