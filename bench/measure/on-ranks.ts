// One solve on several ranks of this machine, over shared memory.
import { execFile, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import type { Report } from '../../src/index.js';
import type { Tool } from '../peers/peer.js';
import type { SharedName } from '../workloads/shared.js';

export interface RankJob {
  name: SharedName;
  /** Cells per axis: of the solve that counts, and of one before it that lets the engine compile. */
  side: number;
  warmUp: number;
  scan?: string;
}

export interface RankResult {
  /** For mesh, set-up and solve. */
  seconds: number;
  /** Of the peak resident set, in bytes. */
  growth: number;
  collectives: number;
  report: Report;
  levels?: string;
  answer: number;
}

const LAUNCHER = 'mpirun.openmpi';
const FLAGS = [
  '--allow-run-as-root --oversubscribe --bind-to none',
  '--mca btl self,vader --mca pml ob1 --mca plm isolated --mca oob_tcp_if_include lo',
].flatMap((line) => line.split(' '));

export const openMpi: Tool = {
  name: 'Open MPI',
  installCommand: 'apt-get install openmpi-bin',
  isInstalled: () => spawnSync(LAUNCHER, ['--version']).status === 0,
};

/** The time and the memory are those of the greatest rank. */
export async function onRanks(ranks: number, job: RankJob): Promise<RankResult> {
  const program = fileURLToPath(new URL('rank.ts', import.meta.url));
  const words = [
    ...FLAGS,
    '-n',
    String(ranks),
    process.execPath,
    ...process.execArgv,
    program,
    JSON.stringify(job),
  ];
  const { stdout } = await promisify(execFile)(LAUNCHER, words);
  const all = JSON.parse(stdout) as RankResult[];
  const most = (key: 'seconds' | 'growth'): number => Math.max(...all.map((result) => result[key]));
  return { ...all[0], seconds: most('seconds'), growth: most('growth') };
}
