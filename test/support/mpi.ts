// Runs programs on several ranks of this machine, over shared memory alone. They use the built package in dist/.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { COMMAND } from '../cli/command.js';

export interface Launcher {
  name: string;
  command: string;
  flags: string[];
  env: Record<string, string>;
}

const KNOWN: Launcher[] = [
  {
    name: 'Open MPI',
    command: 'mpirun.openmpi',
    flags: [
      '--allow-run-as-root --oversubscribe --bind-to none',
      '--mca btl self,vader --mca pml ob1 --mca plm isolated --mca oob_tcp_if_include lo',
    ].flatMap((line) => line.split(' ')),
    env: {},
  },
  { name: 'MPICH', command: 'mpirun.mpich', flags: ['-launcher', 'fork'], env: { UCX_TLS: 'self,sm' } },
];

/** Keeps either library on this machine when no launcher starts it. */
export const WITHOUT_LAUNCHER = {
  OMPI_MCA_btl: 'self',
  OMPI_MCA_pml: 'ob1',
  OMPI_MCA_ess_singleton_isolated: '1',
  UCX_TLS: 'self,sm',
};

/** Those that are installed. `describe.each(LAUNCHERS)` makes no suite of none, so use `describe.skipIf(!HAS_MPI)` around it. */
export const LAUNCHERS: Launcher[] = KNOWN.filter(({ command }) =>
  (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, command))),
);
export const HAS_MPI = LAUNCHERS.length > 0;

export interface JobOptions {
  cwd?: string;
  env?: Record<string, string>;
  /** The standard input, which reaches rank 0. */
  input?: string | Uint8Array;
  /** After this the job is ended, and the promise is rejected. */
  timeoutSeconds?: number;
}

export interface Job {
  /** The launcher's exit status, or null if a signal ended it. */
  status: number | null;
  stdout: string;
  stderr: string;
  seconds: number;
}

const GRACE_MILLISECONDS = 5000;

/** `words` are a program and its arguments. */
export function runOnRanks(
  { command, flags, env: ofLauncher }: Launcher,
  ranks: number,
  words: string[],
  { cwd, env, input, timeoutSeconds = 120 }: JobOptions = {},
): Promise<Job> {
  const start = performance.now();
  const child = spawn(command, [...flags, '-n', String(ranks), ...words], {
    cwd,
    env: { ...process.env, ...ofLauncher, ...env },
  });
  const text = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const)
    child[name].setEncoding('utf8').on('data', (chunk: string) => (text[name] += chunk));
  // The job may end before it has read it all.
  child.stdin.on('error', () => undefined).end(input);
  let isLate = false;
  // A launcher that is asked to end takes its ranks with it.
  let timer = setTimeout(() => {
    isLate = true;
    child.kill('SIGTERM');
    timer = setTimeout(() => child.kill('SIGKILL'), GRACE_MILLISECONDS);
  }, 1000 * timeoutSeconds);
  return new Promise<Job>((done, fail) => {
    child.on('error', fail).on('close', (status) => {
      if (isLate) fail(new Error(`the job ran for over ${timeoutSeconds} s:\n${text.stdout}${text.stderr}`));
      else done({ status, ...text, seconds: (performance.now() - start) / 1000 });
    });
  }).finally(() => clearTimeout(timer));
}

/** Runs the text of an ES module, which may import `ldg-multigrid` and its subpaths by name. */
export const runScript = (launcher: Launcher, ranks: number, source: string, options?: JobOptions) =>
  runOnRanks(launcher, ranks, [process.execPath, '--input-type=module', '--eval', source], {
    ...options,
    cwd: resolve('.'),
  });

/** Runs the command `ldg-multigrid`. It adds no `--mpi`. */
export const runCommand = (launcher: Launcher, ranks: number, args: string[], options?: JobOptions) =>
  runOnRanks(launcher, ranks, [...COMMAND, ...args], options);
