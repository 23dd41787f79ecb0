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
  /** Within a public call: if the action throws on one rank, it throws on all, so that all may catch that. */
  attempt<T>(action: () => T): T;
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
  attempt: (action) => action(),
  together: (_, action) => action(),
};

/** What `startMpi` adds to the core. Each layer declares the members that it calls. */
export interface Cluster {
  readonly size: number;
  /** Those that share a new mesh or matrix. One that is made inside a callback stays whole. */
  ranks(): Ranks;
}

export let cluster: Cluster | undefined;

/** The end of a refusal, for something that is this many times what one rank can hold. Ghosts and uneven parts add a fifth. */
export function orMoreRanks(times: number): string {
  return `; about ${Math.ceil(1.2 * times * (cluster?.size ?? 1))} MPI ranks would do`;
}

export function useCluster(given: Cluster): void {
  cluster = given;
}
