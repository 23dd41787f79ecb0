// The files and flags that make up a system for solve-matrix.
import type { CsrMatrix, InputError, MatrixSystem } from '../index.js';
import { readColumns, readElements, readMatrix, readPetscSystem } from '../io/arrays/read.js';
import { startsWithRowNumbers } from '../io/arrays/table-labels.js';
import { nameOf } from '../io/byte-source.js';
import { FileError } from '../io/file-error.js';
import { warn } from './console.js';
import { causeOf } from './failure.js';
import { flagName } from './flags.js';

export interface SystemFiles {
  matrix?: string;
  b: string;
  mass?: string;
  weightedMass?: string;
  gradient?: string[];
  penalty?: string;
  interpolation?: string[];
  coordinates?: string;
  elements?: string;
  initialGuess?: string;
  blockSize?: number;
}

export interface SystemOnDisk {
  system: MatrixSystem;
  columns: Float64Array[];
  /** None, one for all columns, or one each. */
  guesses: Float64Array[];
}

/** One after another, so that only one file's working memory is held at a time. */
async function readMatrices(paths: string[]): Promise<CsrMatrix[]> {
  const matrices: CsrMatrix[] = [];
  for (const path of paths) matrices.push(await readMatrix(path));
  return matrices;
}

/** No axis of a DG mesh has its nodes at 0, 1, 2, …, one to each, so such a column holds labels. */
async function readCoordinates(path: string, length: number): Promise<Float64Array[]> {
  const columns = await readColumns(path, length);
  return columns.length > 2 && startsWithRowNumbers(columns) ? columns.slice(1) : columns;
}

/** A vector may well be 0, 1, 2, …, so it is kept, but not in silence. */
async function readVectors(path: string, length: number): Promise<Float64Array[]> {
  const columns = await readColumns(path, length);
  if (startsWithRowNumbers(columns))
    warn(
      `${path}: the first of ${columns.length} vectors counts up from ${columns[0][0]}, and is read as data; if it numbers the rows, remove it or head it "index"`,
    );
  return columns;
}

export function pathsOf(files: SystemFiles): string[] {
  const { matrix, b, mass, weightedMass, penalty, coordinates, elements, initialGuess } = files;
  const lists = [files.gradient, files.interpolation];
  return [matrix, b, mass, weightedMass, penalty, coordinates, elements, initialGuess, ...lists].flatMap(
    (given) => given ?? [],
  );
}

/** @param isOneFile Whether one name was given for A and b, which must then be a system of PETSc's. */
export async function loadSystem(files: SystemFiles, isOneFile = false): Promise<SystemOnDisk> {
  // In one pass, so that the file may be a pipe.
  const both = files.matrix === files.b ? await readPetscSystem(files.b) : undefined;
  if (isOneFile && !both)
    throw new FileError(nameOf(files.b), [
      { message: "expected the files A and b, or one of PETSc's binary files that holds both" },
    ]);
  if (both?.unused)
    warn(`${nameOf(files.b)}: b is the first of ${both.unused + 1} vectors; the rest are not used`);
  const system: MatrixSystem = { matrix: both?.matrix, blockSize: files.blockSize };
  for (const key of ['matrix', 'mass', 'weightedMass', 'penalty'] as const)
    if (files[key] !== undefined) system[key] ??= await readMatrix(files[key]);
  for (const key of ['gradient', 'interpolation'] as const)
    if (files[key]) system[key] = await readMatrices(files[key]);
  const { rows, columns: width } = (system.matrix ?? system.mass)!;
  if (rows !== width || rows === 0)
    throw new FileError((files.matrix ?? files.mass)!, [
      { message: `expected a square matrix, found ${rows} x ${width}` },
    ]);
  if (files.coordinates !== undefined) system.coordinates = await readCoordinates(files.coordinates, rows);
  if (files.elements !== undefined) system.elements = await readElements(files.elements, rows);
  const columns = both?.columns ?? (await readVectors(files.b, rows));
  if (columns.length === 0) throw new FileError(files.b, [{ message: 'holds no right-hand side' }]);
  if (files.initialGuess === undefined) return { system, columns, guesses: [] };
  const guesses = await readVectors(files.initialGuess, rows);
  if (guesses.length !== 1 && guesses.length !== columns.length)
    throw new FileError(files.initialGuess, [
      { message: `has ${guesses.length} columns, but the right-hand side has ${columns.length}` },
    ]);
  return { system, columns, guesses };
}

/** Restates the core's complaint about an argument under the file, or else the flag, that gave it. */
export function locate(error: InputError, files: SystemFiles): FileError {
  const [key = 'matrix', index] = error.argument.replace(/^(system|options)\.?/, '').match(/\w+/g) ?? [];
  const given = files[key as keyof SystemFiles];
  const file = Array.isArray(given) ? (given[Number(index)] ?? given.join(', ')) : given;
  const flag = key === 'matrix' ? 'the system' : flagName(key);
  return new FileError(typeof file === 'string' ? file : flag, [{ message: causeOf(error) }]);
}
