import { spawnSync } from 'node:child_process';
import { availableParallelism, cpus, release, totalmem } from 'node:os';
import manifest from '../../package.json' with { type: 'json' };

export interface Machine {
  processor: string;
  cores: number;
  memoryGigabytes: number;
  system: string;
  versions: Record<string, string | undefined>;
}

const PEER_PACKAGES = ['libdeal.ii-dev', 'python3-petsc4py', 'python3-dolfinx', 'g++'];

function outputOf(command: string, ...words: string[]): string | undefined {
  return spawnSync(command, words, { encoding: 'utf8' }).stdout?.trim() || undefined;
}

export function describeMachine(): Machine {
  const peers = PEER_PACKAGES.map(
    (name) => [name, outputOf('dpkg-query', '-W', '-f=${Version}', name)] as const,
  );
  return {
    processor: cpus()[0]?.model ?? process.arch,
    cores: availableParallelism(),
    memoryGigabytes: Math.round(totalmem() / 1e9),
    system: `${process.platform} ${release()} ${process.arch}`,
    versions: {
      [manifest.name]: manifest.version,
      commit: outputOf('git', 'describe', '--always', '--dirty'),
      node: process.versions.node,
      v8: process.versions.v8,
      ...Object.fromEntries(peers),
    },
  };
}

export function formatMachine({ processor, cores, memoryGigabytes, versions }: Machine): string {
  return `Node ${versions.node} on ${processor}, ${cores} cores, ${memoryGigabytes} GB`;
}
