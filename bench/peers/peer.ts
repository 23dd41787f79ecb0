import type { BoxSize } from '../cases.js';

/** What is compared between solvers. */
export interface SolveResult {
  unknowns: number;
  iterations: number;
  /** Set-up plus solve. */
  seconds: number;
  l2Error?: number;
  /** u at the centre of the box, for a problem with no exact solution. */
  centre?: number;
}

/** A program that the project does not install. */
export interface Tool {
  name: string;
  installCommand: string;
  isInstalled(): boolean;
}

/** Another code that solves the problem on a box. */
export interface Peer extends Tool {
  solve(size: BoxSize): SolveResult;
}

/** Notes for the end of the run, so that each is printed once and not under the progress line. */
export const notes: string[] = [];

export function isAvailable(tool: Tool): boolean {
  if (tool.isInstalled()) return true;
  notes.push(`${tool.name} is not installed, so it is left out. Install it with:\n  ${tool.installCommand}`);
  return false;
}
