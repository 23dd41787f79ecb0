// Which of the objects in a PETSc file are meant. As in PETSc's examples, a system is A, b and perhaps a known x.
import { FormatError } from '../file-error.js';
import type { PetscObject } from './petsc.js';
import { toDense, type Stored } from './storage.js';

const isSquare = ({ kind, stored }: PetscObject): boolean =>
  kind === 'matrix' && stored.rows === stored.columns;

/** The first square matrix, and all that could be its right-hand side. */
export function systemAmong(objects: PetscObject[]): { matrix?: Stored; vectors: Stored[] } {
  return {
    matrix: objects.find(isSquare)?.stored,
    vectors: objects
      .filter((object) => !isSquare(object) && object.kind !== 'index set')
      .map(({ stored }) => stored),
  };
}

export function matrixAmong(objects: PetscObject[]): Stored {
  const found = objects.find(isSquare) ?? objects.find(({ kind }) => kind === 'matrix');
  if (!found) throw new FormatError(`expected a matrix, but this holds a PETSc ${objects[0].kind}`);
  return found.stored;
}

/** A system's right-hand side, or else all vectors side by side. */
export function vectorsAmong(objects: PetscObject[]): Stored {
  const { matrix, vectors } = systemAmong(objects);
  if (vectors.length === 0 && objects.length > 1)
    throw new FormatError(`holds ${objects.length} PETSc objects, but no vector`);
  if (matrix || vectors.length <= 1) return vectors[0] ?? objects[0].stored;
  const { rows } = vectors[0];
  if (vectors.some((vector) => vector.rows !== rows || vector.columns !== 1))
    throw new FormatError('holds several PETSc objects, which are not all vectors of one length');
  const values = new Float64Array(rows * vectors.length);
  vectors.forEach((vector, column) => values.set(toDense(vector).values, column * rows));
  return { rows, columns: vectors.length, values, columnMajor: true };
}
