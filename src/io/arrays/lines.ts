import { StringDecoder } from 'node:string_decoder';
import { TextDecoder } from 'node:util';
import type { ByteSource } from '../byte-source.js';
import { detectEncoding } from '../detect-encoding.js';
import { FormatError } from '../file-error.js';
import type { Stored } from './storage.js';

export interface LineReader {
  /** The values or entries read so far. */
  readonly count: number;
  /** Takes a line as a range of a larger text, which saves a string per line. */
  read(text: string, start: number, end: number, line: number): void;
  finish(): Stored;
}

const MAX_LINE_LENGTH = 2 ** 27;
/**
 * A small gzip file can unpack to endless blank lines or comments. So the text, with each line counted as
 * some characters more, may exceed the longest line only by so much for each number in it.
 */
const [COST_OF_LINE, ALLOWANCE_PER_NUMBER] = [64, 1024];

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

/** Streams a text to a reader, from its first line that is not blank. Errors get their line. */
export async function readLines(source: ByteSource, reader: LineReader): Promise<Stored> {
  const decode = decoderFor(await source.peek(2));
  let isBlank = true;
  let line = 0;
  let cost = 0;
  const emit = (text: string, start: number, end: number): void => {
    line++;
    isBlank &&= text.slice(start, end).trim() === '';
    if (!isBlank) reader.read(text, start, end, line);
    cost += end - start + COST_OF_LINE;
    if (cost > MAX_LINE_LENGTH + ALLOWANCE_PER_NUMBER * reader.count)
      throw new FormatError('up to here the file is huge, yet holds next to no numbers');
  };
  try {
    let unfinished = '';
    let endedInReturn = false;
    for await (const chunk of source.rest()) {
      let text = decode(chunk);
      if (line === 0 && unfinished === '') text = text.replace(/^\uFEFF/, '');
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
    if (isBlank) throw new FormatError('the file is empty');
    return reader.finish();
  } catch (error) {
    if (error instanceof FormatError && line > 0) error.line ??= line;
    throw error;
  }
}
