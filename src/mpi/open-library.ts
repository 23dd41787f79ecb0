// Finds the MPI library that goes with the launcher.
import type { LibraryHandle } from 'koffi';
import { InputError } from '../errors.js';
import { findLauncher, type Family, type Launcher } from './launcher.js';
import { Library } from './library.js';

type Koffi = typeof import('koffi').default;

const VARIABLE = 'LDG_MULTIGRID_MPI';

const FAMILIES: Record<Family, { debianPackage: string; files: string[] }> = {
  'Open MPI': { debianPackage: 'openmpi-bin', files: ['libmpi.so.40', 'libmpi.40.dylib'] },
  MPICH: { debianPackage: 'mpich', files: ['libmpich.so.12', 'libmpi.so.12', 'libmpi.12.dylib'] },
};

const firstLineOf = (error: unknown): string => (error as Error).message.split('\n')[0];

async function loadKoffi(): Promise<Koffi> {
  try {
    return (await import('koffi')).default;
  } catch (error) {
    throw new InputError('mpi', `needs the package koffi; run npm install koffi (${firstLineOf(error)})`);
  }
}

function load(koffi: Koffi, file: string): LibraryHandle {
  // Open MPI's plug-ins look its symbols up globally.
  const handle = koffi.load(file, { global: true });
  handle.symbol('MPI_Get_library_version');
  return handle;
}

function findLibrary(koffi: Koffi, launcher?: Launcher): { file: string; handle: LibraryHandle } {
  const named = process.env[VARIABLE];
  const families = (launcher?.families ?? (['Open MPI', 'MPICH'] as const)).map((name) => FAMILIES[name]);
  for (const file of named ? [named] : families.flatMap(({ files }) => files)) {
    try {
      return { file, handle: load(koffi, file) };
    } catch (error) {
      if (named)
        throw new InputError(
          'mpi',
          `${VARIABLE} names ${named}, which is no MPI library (${firstLineOf(error)}); correct it, or unset it and install the package openmpi-bin or mpich`,
        );
    }
  }
  const packages = families.map(({ debianPackage }) => debianPackage).join(' or ');
  throw new InputError(
    'mpi',
    `found no MPI library${launcher ? ` for ${launcher.name}` : ''}; install the package ${packages}, or set ${VARIABLE} to the library's path`,
  );
}

/** Loads the library and initialises MPI. */
export async function openLibrary(): Promise<Library> {
  const [koffi, launcher] = [await loadKoffi(), findLauncher()];
  // UCX would patch mmap and brk while Node's threads may be in them, which is known to crash now and then.
  process.env['UCX_MEM_EVENTS'] ??= 'no';
  const { file, handle } = findLibrary(koffi, launcher);
  // Otherwise Open MPI starts a daemon for a process that is alone.
  if (!launcher?.families.includes('Open MPI')) process.env['OMPI_MCA_ess_singleton_isolated'] ??= '1';
  const library = new Library(handle, koffi.load(null).func('int sched_yield()'));
  if (!launcher || library.size > 1 || launcher.size === 1) return library;
  library.finalise();
  const remedy =
    launcher.name === 'srun'
      ? 'give srun --mpi=pmix for Open MPI or --mpi=pmi2 for MPICH'
      : "use that library's own mpirun";
  throw new InputError(
    'mpi',
    `${launcher.name} started ${launcher.size} processes, but ${file} sees each as alone; ${remedy}, or set ${VARIABLE} to a library that suits ${launcher.name}`,
  );
}
