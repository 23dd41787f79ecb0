// Walks a zip archive from the front rather than from the directory at its end. So a member can be judged,
// and refused, before the rest of a large file or a pipe has been read.
import * as zlib from 'node:zlib';
import { ByteSource, CHUNK_BYTES, decompressed } from '../byte-source.js';
import { FormatError } from '../file-error.js';

/** The start of each member's header, and so of the archive. */
export const ZIP_MAGIC = 'PK\x03\x04';
const DIRECTORY_MAGIC = 'PK\x01\x02';
/** Starts the record of checksum and sizes that follows the data where the writer could not seek back. */
const DESCRIPTOR_MAGIC = 'PK\x07\x08';
const HEADER_BYTES = 30;
const LONG_DESCRIPTOR_BYTES = 24;
const [ENCRYPTED, HAS_DESCRIPTOR] = [1, 8];
const [STORED, DEFLATED] = [0, 8];
const [ZIP64_FIELD, SIZE_IS_IN_ZIP64] = [1, 0xffffffff];
const MAX_MEMBERS = 1000;

/** A member as the archive holds it, possibly compressed. */
export interface ZipMember {
  chunks: Buffer[];
  deflated: boolean;
  /** Absent if `chunks` hold only the start. */
  checksum?: number;
}

/** Given a member's name and its start, tells how many bytes it can rightly have, or 0 to skip it. */
export type Inspector = (name: string, start: ZipMember) => Promise<number>;

const damaged = (cause: string): FormatError =>
  new FormatError(`the zip archive is truncated or damaged: ${cause}`);

export async function readZip(source: ByteSource, inspect: Inspector): Promise<Map<string, ZipMember>> {
  const members = new Map<string, ZipMember>();
  for (let count = 0; await source.startsWith(ZIP_MAGIC); count++) {
    if (count === MAX_MEMBERS) throw new FormatError(`the zip archive holds over ${MAX_MEMBERS} files`);
    const { name, deflated, size, checksum } = await readHeader(source);
    const start = await source.peek(Math.min(size ?? Infinity, CHUNK_BYTES));
    if (start.length < Math.min(size ?? 0, CHUNK_BYTES)) throw damaged('it ends early');
    const allowed = await inspect(name, { chunks: [start], deflated });
    const member: ZipMember = { chunks: [], deflated, checksum };
    let kept = 0;
    const keep = (chunk: Buffer): void => {
      if (allowed === 0) return;
      // Deflate can make data a little longer.
      if ((kept += chunk.length) > 2 * allowed) throw damaged('an array is longer than its header says');
      member.chunks.push(chunk);
    };
    if (size === undefined) member.checksum = await takeUpToDescriptor(source, keep);
    else
      for (let left = size; left > 0; left -= CHUNK_BYTES)
        keep(await takeAll(source, Math.min(left, CHUNK_BYTES)));
    if (allowed > 0) members.set(name, member);
  }
  if (!(await source.startsWith(DIRECTORY_MAGIC))) throw damaged('its directory is missing');
  return members;
}

async function takeAll(source: ByteSource, count: number): Promise<Buffer> {
  const bytes = await source.take(count);
  if (bytes.length < count) throw damaged('it ends early');
  return bytes;
}

async function readHeader(
  source: ByteSource,
): Promise<{ name: string; deflated: boolean; size?: number; checksum: number }> {
  const header = await takeAll(source, HEADER_BYTES);
  const [flags, method] = [header.readUInt16LE(6), header.readUInt16LE(8)];
  const name = (await takeAll(source, header.readUInt16LE(26))).toString();
  const extra = await takeAll(source, header.readUInt16LE(28));
  if (flags & ENCRYPTED) throw new FormatError('the zip archive is encrypted');
  if (method !== STORED && method !== DEFLATED)
    throw new FormatError(`the zip archive uses compression method ${method}; only deflate is supported`);
  const shortSize = header.readUInt32LE(18);
  const size =
    flags & HAS_DESCRIPTOR ? undefined : shortSize === SIZE_IS_IN_ZIP64 ? zip64Size(extra) : shortSize;
  return { name, deflated: method === DEFLATED, size, checksum: header.readUInt32LE(14) };
}

/** Each extra field is an id and a length, of 2 bytes each. Zip64's holds the plain size, then the compressed one. */
function zip64Size(extra: Buffer): number {
  for (let at = 0; at + 20 <= extra.length; at += 4 + extra.readUInt16LE(at + 2))
    if (extra.readUInt16LE(at) === ZIP64_FIELD) return Number(extra.readBigUInt64LE(at + 12));
  throw damaged('the size of a member is missing');
}

/** Takes data of unknown size, and the descriptor that ends them. Returns its checksum. */
async function takeUpToDescriptor(source: ByteSource, keep: (chunk: Buffer) => void): Promise<number> {
  for (let taken = 0; ; taken += CHUNK_BYTES) {
    const window = await source.peek(CHUNK_BYTES + LONG_DESCRIPTOR_BYTES);
    const last = Math.min(CHUNK_BYTES - 1, window.length - LONG_DESCRIPTOR_BYTES);
    for (let at = -1; (at = window.indexOf(DESCRIPTOR_MAGIC, at + 1, 'latin1')) >= 0 && at <= last;) {
      // The data may hold the same four bytes, but hardly followed by their own offset.
      if (window.readUInt32LE(at + 8) !== (taken + at) % 2 ** 32) continue;
      keep(await source.take(at));
      // The two sizes have 4 bytes each, or 8 in Zip64.
      const isShort = [ZIP_MAGIC, DIRECTORY_MAGIC].includes(window.toString('latin1', at + 16, at + 20));
      return (await source.take(isShort ? 16 : LONG_DESCRIPTOR_BYTES)).readUInt32LE(4);
    }
    keep(await takeAll(source, CHUNK_BYTES));
  }
}

/** A member's contents. Their checksum is verified when the end is reached. */
export function openMember({ chunks, deflated, checksum }: ZipMember): ByteSource {
  // Without the flush, being given only the start would count as an error.
  const options = { chunkSize: CHUNK_BYTES, finishFlush: zlib.constants.Z_SYNC_FLUSH };
  async function* contents(): AsyncGenerator<Buffer> {
    let sum = 0;
    try {
      for await (const chunk of deflated ? decompressed(chunks, zlib.createInflateRaw(options)) : chunks) {
        // Node has this function from version 20.15.
        sum = zlib.crc32?.(chunk, sum);
        yield chunk;
      }
    } catch (error) {
      throw damaged((error as Error).message);
    }
    if (checksum !== undefined && sum !== undefined && sum !== checksum) throw damaged('a checksum is wrong');
  }
  return new ByteSource(contents());
}
