// The processes that share a problem. Without `ldg-multigrid/mpi` there is only this one.

/** Every rank must make the same calls in the same order, and each gets the same result. */
export interface Ranks {
  readonly rank: number;
  readonly size: number;
  sum(value: number): number;
  max(value: number): number;
  /** Whether it holds on any rank. */
  any(flag: unknown): boolean;
  /** Each rank's plain data, in the order of the ranks. */
  gather<T>(value: T): T[];
  /** Runs a public call, whose name and arguments `call` sums up. If it throws on one rank, it throws on all. */
  together<T>(call: string, action: () => T): T;
}

export const ALONE: Ranks = {
  rank: 0,
  size: 1,
  sum: (value) => value,
  max: (value) => value,
  any: Boolean,
  gather: (value) => [value],
  together: (_, action) => action(),
};

/** What `startMpi` adds to the core. Each layer declares the members that it calls. */
export interface Cluster {
  readonly size: number;
  /** Those that share a new mesh or matrix. One that is made inside a callback stays whole. */
  ranks(): Ranks;
}

export let cluster: Cluster | undefined;

export function useCluster(given: Cluster): void {
  cluster = given;
}
