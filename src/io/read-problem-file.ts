import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { decodeText } from './decode-text.js';
import { asFileError } from './file-error.js';
import { parseProblemFile, type ProblemFile } from './problem-file.js';

/**
 * @param path A file, or `-` for standard input.
 * @throws FileError
 */
export async function readProblemFile(path: string): Promise<ProblemFile> {
  const name = path === '-' ? '<stdin>' : path;
  const text = await (path === '-' ? buffer(process.stdin) : readFile(path))
    .then(decodeText)
    .catch((error: unknown) => {
      throw asFileError(name, error);
    });
  return parseProblemFile(text, name);
}
