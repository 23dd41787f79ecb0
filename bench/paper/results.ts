import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export interface Measured {
  rho: number;
  iterations: number;
  /** If not, ρ covers the iterations that ran. */
  converged: boolean;
  seconds: number;
}

export type Result = Measured | { leftOut: string };

/** By the key of the cell. */
export type Results = Record<string, Result | undefined>;

export function measured(result: Result | undefined): Measured | undefined {
  return result !== undefined && 'rho' in result ? result : undefined;
}

export function resultsPath(directory: string): string {
  return join(directory, 'results.json');
}

export function loadResults(directory: string): Results {
  const path = resultsPath(directory);
  return existsSync(path) ? (JSON.parse(readFileSync(path, 'utf8')) as Results) : {};
}

/** Renames a finished file into place, so that an interrupted run loses only the cell that it was on. */
export function saveResults(directory: string, results: Results): void {
  mkdirSync(directory, { recursive: true });
  const draft = `${resultsPath(directory)}.${process.pid}.tmp`;
  writeFileSync(draft, `${JSON.stringify(results, null, 2)}\n`);
  renameSync(draft, resultsPath(directory));
}
