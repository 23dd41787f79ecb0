// The entry `ldg-multigrid/mpi`.
import { useCluster, type Ranks } from '../runtime/ranks.js';
import { clusterOf } from './cluster.js';
import { abortOnFailureToJoin, Ending } from './ending.js';
import { openLibrary } from './open-library.js';
import { World } from './world.js';

export interface Mpi {
  /** This process's number, from 0. */
  readonly rank: number;
  /** How many there are. */
  readonly size: number;
  /** @internal For the command and the benchmarks. */
  readonly job: Job;
}

/** @internal */
export interface Job {
  readonly ranks: Ranks;
  /** Says why this rank is about to end with a failing status. Of all ranks' messages, one is printed. */
  explainFailure(message: string): void;
  /** How many operations have needed all ranks so far. */
  collectives(): number;
}

let started: Promise<Mpi> | undefined;

async function start(): Promise<Mpi> {
  const library = await openLibrary().catch((error: unknown) => {
    abortOnFailureToJoin();
    throw error;
  });
  const world = new World(library);
  const [cluster, ending] = [clusterOf(world), new Ending(world)];
  useCluster(cluster);
  const job: Job = {
    ranks: cluster.ranks(),
    explainFailure: (message) => void (ending.message = message),
    ['collectives']: () => world.rollCalls,
  };
  return Object.defineProperty({ rank: world.rank, size: world.size }, 'job', { value: job }) as Mpi;
}

/**
 * Joins the ranks that `mpirun` or `srun` started; without a launcher there is one. Meshes and matrices that are made
 * after this are shared among them. MPI ends with the process.
 * @throws InputError if koffi or an MPI library is missing, or the library does not suit the launcher.
 * @example
 * import { startMpi } from 'ldg-multigrid/mpi';
 *
 * const { rank } = await startMpi();
 * const u = solvePoisson(createMesh({ cells: [64, 64] }), { degree: 3, source: 1 });
 * const centre = u.at(0.5, 0.5);
 * if (rank === 0) console.log(centre);
 */
export function startMpi(): Promise<Mpi> {
  return (started ??= start());
}
