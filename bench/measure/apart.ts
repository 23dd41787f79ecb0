import { fork } from 'node:child_process';
import type { Settings } from '../settings.js';
import type { Row } from '../suites/suite.js';

export interface Job {
  suite: string;
  name: string;
  settings: Settings;
}

export interface Answer {
  rows: Row[];
  notes: string[];
  failure?: string;
  badInput?: boolean;
}

/** Runs a case in a new process, so that it inherits no compiled code, garbage or memory peak. */
export function runApart(job: Job): Promise<Answer> {
  // execArgv carries the TypeScript loader over to the child.
  const child = fork(new URL('child.ts', import.meta.url), [JSON.stringify(job)], {
    execArgv: [...process.execArgv, '--expose-gc'],
  });
  return new Promise((resolve, reject) => {
    let answer: Answer | undefined;
    child.on('message', (message) => (answer = message as Answer));
    child.on('error', reject);
    child.on('close', (status, signal) =>
      resolve(
        answer ?? { rows: [], notes: [], failure: `its process ended with ${signal ?? `status ${status}`}` },
      ),
    );
  });
}
