// What the program that started this process says about the job. It needs no MPI library.

export type Family = 'Open MPI' | 'MPICH';

export interface Launcher {
  readonly name: "Open MPI's mpirun" | "MPICH's mpirun" | 'srun';
  readonly rank: number;
  readonly size: number;
  /** Among the processes on this machine. */
  readonly localRank: number;
  /** The libraries that it can start, the likeliest first. */
  readonly families: readonly Family[];
}

type Environment = Record<string, string | undefined>;

/** An mpirun within a job of Slurm's inherits Slurm's variables, so its own come first. */
export function findLauncher(env: Environment = process.env): Launcher | undefined {
  const read = (name: Launcher['name'], families: Family[], variables: string[]): Launcher | undefined => {
    const [size, rank, localRank] = variables.map((variable) => Number(env[variable]));
    if (!(size >= 1)) return undefined;
    return { name, families, size, rank: rank || 0, localRank: localRank >= 0 ? localRank : rank || 0 };
  };
  // srun's pmi2 sets PMI_SIZE as Hydra does. A batch script has SLURM_NTASKS, but is no step.
  const isHydra = env['MPI_LOCALRANKID'] !== undefined || env['SLURM_STEP_NUM_TASKS'] === undefined;
  const ofSlurm: Family[] = env['PMI_SIZE'] ? ['MPICH', 'Open MPI'] : ['Open MPI', 'MPICH'];
  return (
    read(
      "Open MPI's mpirun",
      ['Open MPI'],
      ['OMPI_COMM_WORLD_SIZE', 'OMPI_COMM_WORLD_RANK', 'OMPI_COMM_WORLD_LOCAL_RANK'],
    ) ??
    (isHydra ? read("MPICH's mpirun", ['MPICH'], ['PMI_SIZE', 'PMI_RANK', 'MPI_LOCALRANKID']) : undefined) ??
    read('srun', ofSlurm, ['SLURM_STEP_NUM_TASKS', 'SLURM_PROCID', 'SLURM_LOCALID'])
  );
}
