import { readFileSync } from 'node:fs';
import { z } from 'zod';
import type { Settings } from '../settings.js';
import type { Row } from '../suites/suite.js';
import type { Machine } from './machine.js';

/** The contents of the file that --json writes. */
export interface SavedRun {
  date: string;
  machine: Machine;
  settings: Settings;
  suites: Record<string, Row[]>;
  notes: string[];
  failures: string[];
}

/** The parts that a comparison reads. */
const schema = z.object({
  machine: z.object({ processor: z.string(), versions: z.object({}) }),
  settings: z.object({}),
  suites: z.record(z.string(), z.array(z.object({ case: z.string() }))),
});

export function readRun(path: string): SavedRun {
  const text = readFileSync(path, 'utf8');
  try {
    const run: unknown = JSON.parse(text);
    schema.parse(run);
    return run as SavedRun;
  } catch {
    throw new Error(`${path} is not a run saved by --json`);
  }
}
