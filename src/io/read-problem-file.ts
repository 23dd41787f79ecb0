import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { decodeText } from './decode-text.js';
import { FileError } from './file-error.js';
import { parseProblemFile, type ProblemFile } from './problem-file.js';

const READ_FAILURES: Record<string, string | undefined> = {
  ENOENT: 'no such file',
  EISDIR: 'this is a directory, not a file',
  EACCES: 'permission denied',
};

/**
 * @param path A file, or `-` for standard input.
 * @throws FileError
 */
export async function readProblemFile(path: string): Promise<ProblemFile> {
  const name = path === '-' ? '<stdin>' : path;
  const text = await (path === '-' ? buffer(process.stdin) : readFile(path))
    .then(decodeText)
    .catch(({ code = '', message }: NodeJS.ErrnoException) => {
      throw new FileError(name, [{ message: READ_FAILURES[code] ?? message }]);
    });
  return parseProblemFile(text, name);
}
