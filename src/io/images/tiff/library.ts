// All that is asked of geotiff: to parse directories and to undo predictors. It is given bytes, never a path, and no
// pool of workers. Its `readRasters` is not used, since that misreads big-endian predictors and reversed bits.
import { isMainThread, workerData } from 'node:worker_threads';
import type { GeoTIFF } from 'geotiff';
import { FormatError } from '../../file-error.js';
import type { RandomAccess } from '../random-access.js';

/** The tags of one page, by number. */
export interface Directory {
  offset: number;
  littleEndian: boolean;
  /** Empty if the tag is absent. */
  numbers(tag: number): ArrayLike<number>;
  text(tag: number): string;
}

/** Rows of a strip or tile, whose pixels each have `samples` numbers of `bits` bits. */
export interface PredictedRows {
  predictor: number;
  width: number;
  rows: number;
  samples: number;
  bits: number;
}

/** geotiff asks for up to this much without knowing that it is there. */
const READ_AHEAD_BYTES = 4096;

export const damaged = (cause: string): FormatError => new FormatError(`the TIFF is damaged: ${cause}`);

export const endsEarly = (what: string): FormatError =>
  new FormatError(`the file ends before the end of ${what}; it is truncated or damaged`);

let library: Promise<typeof import('geotiff')> | undefined;

function load(): Promise<typeof import('geotiff')> {
  // As it loads, geotiff's dependency web-worker takes `workerData` apart.
  if (!isMainThread && (workerData ?? undefined) === undefined)
    throw new FormatError('to read a TIFF in a worker thread, start the thread with { workerData: {} }');
  return (library ??= import('geotiff'));
}

async function parsing<Result>(what: string, parse: () => Promise<Result>): Promise<Result> {
  try {
    return await parse();
  } catch (error) {
    const { message } = error as Error;
    if (error instanceof FormatError || 'syscall' in (error as Error)) throw error;
    throw message.includes('bounds') ? endsEarly(what) : damaged(`${what} cannot be read (${message})`);
  }
}

export async function* directoriesOf(file: RandomAccess): AsyncGenerator<Directory> {
  const source = {
    fetch: (slices: { offset: number; length: number }[]): ArrayBuffer[] =>
      slices.map(({ offset, length }) => {
        if (length > file.size + READ_AHEAD_BYTES) throw endsEarly('a directory');
        return file.read(offset, length).buffer;
      }),
  } as unknown as GeoTIFF['source'];
  const geotiff = await load();
  const { parser, firstIFDOffset, littleEndian } = await parsing('the header', () =>
    geotiff.GeoTIFF.fromSource(source),
  );
  // The lists that it would load later are read as little-endian, whatever the file is.
  parser.eager = true;
  const seen = new Set<number>();
  for (let offset = firstIFDOffset; offset !== 0;) {
    if (seen.has(offset)) throw damaged('its directories form a loop');
    seen.add(offset);
    const { actualizedFields, nextIFDByteOffset } = await parsing(`directory ${seen.size}`, () =>
      parser.parseFileDirectoryAt(offset),
    );
    yield {
      offset,
      littleEndian,
      numbers(tag: number): ArrayLike<number> {
        const value: unknown = actualizedFields.get(tag) ?? [];
        if (typeof value === 'string') throw damaged(`tag ${tag} holds text`);
        return typeof value === 'number' ? [value] : (value as ArrayLike<number>);
      },
      text(tag: number): string {
        const value: unknown = actualizedFields.get(tag);
        return typeof value === 'string' ? value : '';
      },
    };
    offset = nextIFDByteOffset;
  }
}

/** Predictor 2 takes and gives integers in the host's byte order. Predictor 3 gives little-endian floats. */
export async function undoPredictor(
  bytes: Uint8Array,
  { predictor, width, rows, samples, bits }: PredictedRows,
): Promise<Uint8Array> {
  const uncompressed = await (
    await load()
  ).getDecoder(1, {
    predictor,
    tileWidth: width,
    tileHeight: rows,
    bitsPerSample: new Array<number>(samples).fill(bits),
    planarConfiguration: 1,
  });
  return new Uint8Array(await uncompressed.decode(new Uint8Array(bytes).buffer));
}
