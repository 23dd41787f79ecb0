import { InputError } from '../../errors.js';
import type { CsrMatrix } from '../../blocks/csr.js';
import { checkFiniteValues, checkInteger, checkKeys, isList, reject } from '../../validation/checks.js';
import { detectBlockSize } from './block-size.js';
import { consecutive, type Blocking } from './blocking.js';
import { readElements } from './elements.js';
import { MAX_BLOCK_SIZE, readSparse, type Indices, type SparseMatrix } from './sparse-input.js';

/** Another code's discretisation: `matrix`, or `mass`, `gradient` and `penalty`, or all of them. */
export interface MatrixSystem {
  /** A, symmetric and positive or negative semi-definite. */
  matrix?: SparseMatrix;
  /** M, G per axis and T, for A = Σ Gᵀ M G + T. */
  mass?: SparseMatrix;
  gradient?: readonly SparseMatrix[];
  penalty?: SparseMatrix;
  /** ∫ μ u v, which then takes the place of M in that sum. */
  weightedMass?: SparseMatrix;
  /** The unknowns per element, which are consecutive. Detected if left out. */
  blockSize?: number;
  /** The element of each unknown, as any integers. Unknowns may then come in any order, and elements differ in size. */
  elements?: Indices;
  /** The nodes of a nodal basis: one array per axis, with one entry per unknown. */
  coordinates?: readonly ArrayLike<number>[];
  /** The caller's own interpolation matrices, finest first, each from a level to the one above it. */
  interpolation?: readonly SparseMatrix[];
}

export interface FluxForm<Matrix> {
  mass: Matrix;
  weightedMass?: Matrix;
  gradient: Matrix[];
  penalty: Matrix;
}

export interface CheckedSystem {
  readonly unknowns: number;
  /** In the caller's order. */
  readonly elements: Blocking;
  readonly matrix?: CsrMatrix;
  readonly flux?: FluxForm<CsrMatrix>;
  /** Without the axes along which nothing varies. */
  readonly coordinates?: Float64Array[];
  readonly interpolation: CsrMatrix[];
}

const KEYS = [
  'matrix',
  'mass',
  'gradient',
  'penalty',
  'weightedMass',
  'blockSize',
  'elements',
  'coordinates',
  'interpolation',
  'rhs',
];

function listOf<T>(
  argument: string,
  given: readonly T[] | undefined,
  expected: string,
  most: number,
): readonly T[] {
  if (!Array.isArray(given) || given.length > most) reject(argument, expected, given);
  return given as readonly T[];
}

function readCoordinates(given: MatrixSystem['coordinates'], unknowns: number): Float64Array[] | undefined {
  const varying = listOf(
    'system.coordinates',
    given ?? [],
    'one array for each of up to three axes',
    3,
  ).flatMap((along, axis) => {
    if (!isList(along)) reject(`system.coordinates[${axis}]`, 'an array of numbers', along);
    checkFiniteValues(`system.coordinates[${axis}]`, along, unknowns);
    const values = Float64Array.from(along);
    return values.some((value) => value !== values[0]) ? [values] : [];
  });
  return varying.length > 0 ? varying : undefined;
}

/** With `withFlux` false, M, G and T are read only if there is no matrix. `known` serves if the system names no elements. */
export function readSystem(system: MatrixSystem, withFlux: boolean, known?: Blocking): CheckedSystem {
  checkKeys('system', system, KEYS);
  let unknowns = 0;
  const square = (key: string, given?: SparseMatrix): CsrMatrix => {
    const matrix = readSparse(`system.${key}`, given!);
    unknowns ||= matrix.rows;
    if (matrix.rows !== unknowns || matrix.columns !== unknowns)
      throw new InputError(
        `system.${key}`,
        `is ${matrix.rows} × ${matrix.columns}; expected ${unknowns} × ${unknowns}`,
      );
    return matrix;
  };
  const hasFlux = (system.mass ?? system.gradient ?? system.penalty) !== undefined;
  if (!hasFlux && system.matrix === undefined)
    throw new InputError('system', 'needs `matrix`, or `mass`, `gradient` and `penalty`');
  const matrix = system.matrix === undefined ? undefined : square('matrix', system.matrix);
  const flux =
    !hasFlux || (matrix && !withFlux)
      ? undefined
      : {
          mass: square('mass', system.mass),
          weightedMass: system.weightedMass && square('weightedMass', system.weightedMass),
          gradient: listOf('system.gradient', system.gradient, 'one matrix per axis', 3).map((g, axis) =>
            square(`gradient[${axis}]`, g),
          ),
          penalty: square('penalty', system.penalty),
        };
  if (flux?.gradient.length === 0) reject('system.gradient', 'one matrix per axis', system.gradient);
  const coordinates = readCoordinates(system.coordinates, unknowns);
  const ofSize = (size: unknown): Blocking => {
    if (unknowns % checkInteger('system.blockSize', size, 1, MAX_BLOCK_SIZE) !== 0)
      reject('system.blockSize', `a divisor of the ${unknowns} unknowns`, size);
    return consecutive(unknowns, size as number);
  };
  const stated = system.blockSize ?? (known ? undefined : (system.matrix ?? system.mass)!.blockSize);
  const elements =
    (system.elements ?? undefined) !== undefined
      ? readElements(system.elements!, unknowns, system.blockSize, flux !== undefined)
      : stated !== undefined
        ? ofSize(stated)
        : (known ??
          ofSize(detectBlockSize(flux ? [flux.mass, matrix ?? flux.penalty] : [matrix!], coordinates)));
  let above = unknowns;
  const interpolation = listOf(
    'system.interpolation',
    system.interpolation ?? [],
    'a list of matrices, finest first',
    64,
  ).map((given, level) => {
    const step = readSparse(`system.interpolation[${level}]`, given);
    if (step.rows !== above || step.columns > above) {
      throw new InputError(
        `system.interpolation[${level}]`,
        `is ${step.rows} × ${step.columns}; expected ${above} rows, and no more columns than that`,
      );
    }
    above = step.columns;
    return step;
  });
  return { unknowns, elements, matrix, flux, coordinates, interpolation };
}
