import { nameOf, withBytes } from './byte-source.js';
import { decodeText } from './decode-text.js';
import { FormatError } from './file-error.js';
import { parseProblemFile, type ProblemFile } from './problem-file.js';

const MAX_MEBIBYTES = 4;
const MAX_BYTES = MAX_MEBIBYTES * 2 ** 20;

/**
 * @param path A file, or `-` for standard input.
 * @throws FileError
 */
export async function readProblemFile(path: string): Promise<ProblemFile> {
  const text = await withBytes(path, async (source) => {
    const bytes = await source.take(MAX_BYTES + 1);
    if (bytes.length > MAX_BYTES)
      throw new FormatError(`this is too large for a problem file; the limit is ${MAX_MEBIBYTES} MiB`);
    return decodeText(bytes);
  });
  return parseProblemFile(text, nameOf(path));
}
