import { StringDecoder } from 'node:string_decoder';
import { TextDecoder } from 'node:util';
import { detectEncoding } from '../decode-text.js';
import { FormatError } from '../file-error.js';
import type { ByteSource } from './byte-source.js';
import type { Stored } from './storage.js';

export interface LineReader {
  /** Takes a line as a range of a larger text, which saves a string per line. */
  read(text: string, start: number, end: number, line: number): void;
  finish(): Stored;
}

const MAX_LINE_LENGTH = 2 ** 27;

function decoderFor(head: Buffer): (chunk: Buffer) => string {
  const encoding = detectEncoding(head);
  if (encoding === 'utf-8') {
    // Several times faster than a streaming TextDecoder.
    const decoder = new StringDecoder('utf8');
    return (chunk) => decoder.write(chunk);
  }
  const decoder = new TextDecoder(encoding);
  return (chunk) => decoder.decode(chunk, { stream: true });
}

/** Streams a text to the reader that `choose` picks for its first line that is not blank. Errors get their line. */
export async function readLines(
  { head, chunks }: ByteSource,
  choose: (first: string) => LineReader,
): Promise<Stored> {
  const decode = decoderFor(head);
  let reader: LineReader | undefined;
  let line = 0;
  const emit = (text: string, start: number, end: number): void => {
    line++;
    if (!reader && text.slice(start, end).trim() !== '') reader = choose(text.slice(start, end).trim());
    reader?.read(text, start, end, line);
  };
  try {
    let unfinished = '';
    let endedInReturn = false;
    for await (const chunk of chunks) {
      let text = decode(chunk);
      if (text === '') continue;
      if (text.includes('\0'))
        throw new FormatError('this is neither text nor a .npy or .npz file', line + 1);
      if (endedInReturn && text.startsWith('\n')) text = text.slice(1);
      endedInReturn = text.endsWith('\r');
      if (text.includes('\r')) text = text.replace(/\r\n?/g, '\n');
      let start = 0;
      for (let end: number; (end = text.indexOf('\n', start)) >= 0; start = end + 1) {
        if (start === 0) emit(unfinished + text.slice(0, end), 0, unfinished.length + end);
        else emit(text, start, end);
      }
      unfinished = start === 0 ? unfinished + text : text.slice(start);
      if (unfinished.length > MAX_LINE_LENGTH)
        throw new FormatError(`the line is longer than ${MAX_LINE_LENGTH} characters`, line + 1);
    }
    if (unfinished !== '') emit(unfinished, 0, unfinished.length);
    if (!reader) throw new FormatError('the file is empty');
    return reader.finish();
  } catch (error) {
    if (error instanceof FormatError && line > 0) error.line ??= line;
    throw error;
  }
}
