// The process that apart.ts starts for one case.
import { io } from '../library.js';
import { notes } from '../peers/peer.js';
import { SUITES } from '../suites/index.js';
import type { Answer, Job } from './apart.js';

async function answer({ suite, name, settings }: Job): Promise<Answer> {
  const cases = SUITES.find((known) => known.name === suite)!.cases(settings);
  try {
    const rows = await cases.find((known) => known.name === name)!.run();
    return { rows: rows.map((row) => ({ case: name, ...row })), notes };
  } catch (error) {
    const { name: kind, message } = error as Error;
    const badInput = suite === 'own' && (error instanceof io.FileError || kind === 'InputError');
    return { rows: [], notes, failure: message, badInput };
  }
}

process.send!(await answer(JSON.parse(process.argv[2]) as Job), () => process.exit());
