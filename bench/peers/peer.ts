import type { BoxSize } from '../cases.js';

/** What is compared between solvers. */
export interface SolveResult {
  unknowns: number;
  iterations: number;
  /** Set-up plus solve. */
  seconds: number;
  l2Error: number;
}

/** Another code that solves the benchmark problem. */
export interface Peer {
  name: string;
  installCommand: string;
  isInstalled(): boolean;
  solve(size: BoxSize): SolveResult;
}
