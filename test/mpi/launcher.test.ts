import { expect, it } from 'vitest';
import { findLauncher } from '../../src/mpi/launcher.js';

const STEP = { SLURM_STEP_NUM_TASKS: '8', SLURM_PROCID: '5', SLURM_LOCALID: '1' };
const OPEN_MPI = { OMPI_COMM_WORLD_SIZE: '4', OMPI_COMM_WORLD_RANK: '3', OMPI_COMM_WORLD_LOCAL_RANK: '0' };
const HYDRA = { PMI_SIZE: '4', PMI_RANK: '3', MPI_LOCALRANKID: '0' };

it.each([
  [OPEN_MPI, [4, 3, 0], ['Open MPI']],
  [HYDRA, [4, 3, 0], ['MPICH']],
  [{ ...STEP, ...OPEN_MPI }, [4, 3, 0], ['Open MPI']],
  [{ ...STEP, ...HYDRA }, [4, 3, 0], ['MPICH']],
  [{ ...STEP, PMIX_RANK: '5' }, [8, 5, 1], ['Open MPI', 'MPICH']],
  [{ ...STEP, PMI_SIZE: '8', PMI_RANK: '5' }, [8, 5, 1], ['MPICH', 'Open MPI']],
])('reads %o', (env, [size, rank, localRank], families) => {
  expect(findLauncher(env)).toMatchObject({ size, rank, localRank, families });
});

it('takes a batch script for no launcher', () => {
  expect(findLauncher({ SLURM_NTASKS: '8', SLURM_PROCID: '0' })).toBeUndefined();
});
