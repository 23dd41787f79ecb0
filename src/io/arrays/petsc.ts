// PETSc's binary files: matrices, vectors and index sets, one after another. All numbers are big-endian, and all
// integers of a file have 4 bytes or all have 8. Nothing in it says what kind of number the values are.
import type { CsrMatrix } from '../../index.js';
import { CHUNK_BYTES, type ByteSource } from '../byte-source.js';
import { FormatError } from '../file-error.js';
import { getterOf } from './npy.js';
import { looksLikeSingleComplex } from './single-complex.js';
import { checkSize, checkVectorCount, type SizeCheck, type Stored } from './storage.js';
import { grown, mergeDuplicates } from './triplets.js';

export type IndexBytes = 4 | 8;

export interface PetscObject {
  kind: 'matrix' | 'vector' | 'index set';
  stored: Stored;
}

/** Each object starts with the number of its class. */
const [VECTOR, MATRIX, INDEX_SET] = [1211214, 1211216, 1211218];
const [FIRST_CLASS, LAST_CLASS] = [1211211, 1211230];
/** In place of a matrix's number of entries. */
const DENSE = -1;

const USE_DOUBLES = 'write the file with a PETSc built for real doubles';
const UNKNOWN_REST = 'a PETSc object is followed by bytes that start no other; the file is damaged';

function startsObject(bytes: Buffer, width: IndexBytes): boolean {
  if (bytes.length < width || (width === 8 && bytes.readInt32BE(0) !== 0)) return false;
  const id = bytes.readInt32BE(width - 4);
  return id >= FIRST_CLASS && id <= LAST_CLASS;
}

/** Undefined if this is no PETSc file. */
export async function petscIndexBytes(source: ByteSource): Promise<IndexBytes | undefined> {
  const start = await source.peek(8);
  return ([4, 8] as const).find((width) => startsObject(start, width));
}

class PetscReader {
  constructor(
    private readonly source: ByteSource,
    private readonly width: IndexBytes,
    private readonly checkVector: SizeCheck,
  ) {}

  async object(): Promise<PetscObject> {
    const [id, rows] = await this.integers(2);
    if (id === MATRIX) return { kind: 'matrix', stored: await this.matrix(rows) };
    if (id !== VECTOR && id !== INDEX_SET)
      throw new FormatError(`holds a PETSc object of class ${id}, which is no Mat, Vec or IS`);
    checkSize(rows, 1, rows);
    if (id === VECTOR) this.checkVector(rows, 1);
    const values = await (id === VECTOR ? this.values(rows) : this.integers(rows));
    return {
      kind: id === VECTOR ? 'vector' : 'index set',
      stored: { rows, columns: 1, values, columnMajor: true },
    };
  }

  private async matrix(rows: number): Promise<Stored> {
    const [columns, entries] = await this.integers(2);
    checkSize(rows, columns, entries === DENSE ? rows * columns : entries);
    if (entries === DENSE)
      return { rows, columns, values: await this.values(rows * columns), columnMajor: false };
    const lengths = await this.indices('a row length', rows, entries);
    const total = lengths.reduce((sum, length) => sum + length, 0);
    if (total !== entries)
      throw new FormatError(`the rows hold ${total} entries, but the header says ${entries}`);
    const rowPointers = new Int32Array(rows + 1);
    lengths.forEach((length, row) => (rowPointers[row + 1] = rowPointers[row] + length));
    const columnIndices = await this.indices('a column', entries, columns - 1);
    return mergeDuplicates({ rows, columns, rowPointers, columnIndices, values: await this.values(entries) });
  }

  private integers(count: number): Promise<Float64Array> {
    return this.fill(new Float64Array(0), 0, count, `i${this.width}`);
  }

  private indices(name: string, count: number, most: number): Promise<Int32Array> {
    return this.fill(new Int32Array(0), 0, count, `i${this.width}`, (index) => {
      if (index < 0 || index > most) throw new FormatError(`${name} is ${index}, outside 0 to ${most}`);
    });
  }

  /** Doubles. Values of another size show by where the object ends. */
  private async values(count: number): Promise<Float64Array> {
    const half = Math.floor(count / 2);
    let values = await this.fill(new Float64Array(0), 0, half, 'f8');
    if (count > 0 && (await this.endsAfter(4 * (count % 2))))
      throw new FormatError(
        `the values are in single precision, or half of them are missing; ${USE_DOUBLES}`,
      );
    values = await this.fill(values, half, count, 'f8');
    if (!(await this.endsAfter(0))) {
      await this.fill(values, 0, count, 'f8').catch(() => Promise.reject(new FormatError(UNKNOWN_REST)));
      throw new FormatError(
        (await this.endsAfter(0))
          ? `the values are complex, or in quadruple precision; ${USE_DOUBLES}`
          : UNKNOWN_REST,
      );
    }
    if (looksLikeSingleComplex(values))
      throw new FormatError(`the values look like complex numbers in single precision; ${USE_DOUBLES}`);
    const bad = values.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0) throw new FormatError(`value ${bad}, counted from 0, is ${values[bad]}`);
    return values;
  }

  private async endsAfter(bytes: number): Promise<boolean> {
    const ahead = await this.source.peek(bytes + this.width);
    return ahead.length === bytes || startsObject(ahead.subarray(bytes), this.width);
  }

  /** Takes numbers of a NumPy type into a list, which grows only as they arrive. */
  private async fill<List extends Int32Array | Float64Array>(
    list: List,
    from: number,
    to: number,
    type: string,
    check?: (value: number) => void,
  ): Promise<List> {
    const [get, size] = [getterOf(type), Number(type[1])];
    for (let at = from; at < to;) {
      const wanted = Math.min(CHUNK_BYTES, (to - at) * size);
      const bytes = await this.source.take(wanted);
      if (bytes.length < wanted) throw new FormatError('the PETSc object ends early; the file is truncated');
      while (list.length < at + wanted / size) list = grown(list, to);
      const view = new DataView(bytes.buffer, bytes.byteOffset, wanted);
      for (let offset = 0; offset < wanted; offset += size) {
        const value = get(view, offset, false);
        check?.(value);
        list[at++] = value;
      }
    }
    return list;
  }
}

export async function readPetsc(
  source: ByteSource,
  width: IndexBytes,
  checkVector: SizeCheck,
): Promise<PetscObject[]> {
  const reader = new PetscReader(source, width, checkVector);
  const objects: PetscObject[] = [];
  while ((await source.peek(1)).length > 0) checkVectorCount(objects.push(await reader.object()), 0);
  return objects;
}

function* bigEndian(numbers: ArrayLike<number>, type: IndexBytes | 'double'): Generator<Uint8Array> {
  const size = type === 4 ? 4 : 8;
  for (let at = 0; at < numbers.length;) {
    const view = new DataView(new ArrayBuffer(Math.min(CHUNK_BYTES, (numbers.length - at) * size)));
    for (let offset = 0; offset < view.byteLength; offset += size, at++) {
      if (type === 'double') view.setFloat64(offset, numbers[at]);
      else if (type === 4) view.setInt32(offset, numbers[at]);
      else view.setBigInt64(offset, BigInt(numbers[at]));
    }
    yield new Uint8Array(view.buffer);
  }
}

export function* sparsePetsc(matrix: CsrMatrix, width: IndexBytes): Generator<Uint8Array> {
  // PETSc takes it on trust that a row's columns are sorted and distinct.
  const { rows, columns, rowPointers, columnIndices, values } = mergeDuplicates({
    ...matrix,
    rowPointers: new Int32Array(matrix.rowPointers),
    columnIndices: new Int32Array(matrix.columnIndices),
    values: new Float64Array(matrix.values),
  });
  const lengths = rowPointers.subarray(1).map((end, row) => end - rowPointers[row]);
  for (const integers of [[MATRIX, rows, columns, values.length], lengths, columnIndices])
    yield* bigEndian(integers, width);
  yield* bigEndian(values, 'double');
}

/** One Vec for each column. */
export function* densePetsc(columns: readonly ArrayLike<number>[], width: IndexBytes): Generator<Uint8Array> {
  for (const column of columns) {
    yield* bigEndian([VECTOR, column.length], width);
    yield* bigEndian(column, 'double');
  }
}
