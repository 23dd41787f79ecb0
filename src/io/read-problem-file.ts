import { dirname, resolve } from 'node:path';
import type { Image } from '../index.js';
import { nameOf, withBytes } from './byte-source.js';
import { decodeText } from './decode-text.js';
import { FileError, FormatError } from './file-error.js';
import { namedImages, type NamedImage } from './image-schema.js';
import { readImage } from './images/read.js';
import { JsonDocument, type Finding } from './json-document.js';
import { contentOf, toProblemFile, type ProblemFile } from './problem-file.js';

const MAX_MEBIBYTES = 4;
const MAX_BYTES = MAX_MEBIBYTES * 2 ** 20;

/** Reads each file once, and returns what went wrong. */
async function loadImages(named: readonly NamedImage[], folder: string): Promise<Finding[]> {
  const reads = new Map<string, Promise<Image>>();
  const findings: Finding[] = [];
  for (const image of named) {
    // Being absolute, this cannot be taken for standard input.
    const path = resolve(folder, image.file);
    if (!reads.has(path)) reads.set(path, readImage(path));
    try {
      image.fill(await reads.get(path)!);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      const cause = `cannot read ${JSON.stringify(path)}: ${error.mistakes[0].message}`;
      findings.push({ path: image.path, cause });
    }
  }
  return findings;
}

/**
 * A problem file with the images that it names, which are relative to it.
 * @param path A file, or `-` for standard input, whose images are relative to the working directory.
 * @throws FileError
 */
export async function readProblemFile(path: string): Promise<ProblemFile> {
  const text = await withBytes(path, async (source) => {
    const bytes = await source.take(MAX_BYTES + 1);
    if (bytes.length > MAX_BYTES)
      throw new FormatError(`this is too large for a problem file; the limit is ${MAX_MEBIBYTES} MiB`);
    return decodeText(bytes);
  });
  const document = new JsonDocument(text, nameOf(path));
  const content = contentOf(document);
  const findings = await loadImages(namedImages(content), dirname(path));
  if (findings.length > 0) throw document.error(findings);
  return toProblemFile(content, document);
}
