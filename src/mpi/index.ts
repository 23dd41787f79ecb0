// The entry `ldg-multigrid/mpi`.
import { useCluster } from '../runtime/ranks.js';
import { clusterOf } from './cluster.js';
import { openLibrary } from './library.js';
import { World } from './world.js';

export interface Mpi {
  /** This process's number, from 0. */
  readonly rank: number;
  /** How many there are. */
  readonly size: number;
}

let started: Promise<Mpi> | undefined;

async function start(): Promise<Mpi> {
  const world = new World(await openLibrary());
  useCluster(clusterOf(world));
  process.on('exit', (status) => (status === 0 ? world.library.finalise() : world.library.abort(status)));
  return { rank: world.rank, size: world.size };
}

/** Joins the ranks that `mpirun` or `srun` started. Meshes and matrices that are made after this are shared among them. */
export function startMpi(): Promise<Mpi> {
  return (started ??= start());
}
