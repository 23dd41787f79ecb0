import { writeFileSync } from 'node:fs';
import { FileError } from '../../src/io/index.js';
import { Random } from './random.js';
import { TARGETS } from './targets.js';

export type Outcome = 'read' | 'refused' | { finding: unknown };

/** Writes a reader's input of this number to `path`, and reads it. A FileError is the only right failure. */
export async function runCase(reader: string, number: number, path: string): Promise<Outcome> {
  const random = new Random(number);
  const { make, read } = TARGETS[reader];
  writeFileSync(path, make(random));
  try {
    await read(path, random);
    return 'read';
  } catch (error) {
    return error instanceof FileError ? 'refused' : { finding: error };
  }
}
