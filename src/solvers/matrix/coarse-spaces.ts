// The transfers for another code's matrices: the caller's own, then lower degrees, then groups of elements.
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import type { BlockStore } from '../../blocks/block-store.js';
import { multiply } from '../../blocks/spmm.js';
import type { Transfers } from '../../multigrid/coarsening.js';
import type { Transfer } from '../../multigrid/terms.js';
import { aggregateByGraph, aggregateByPosition, Couplings, type Aggregates } from './aggregation.js';
import { constantImage } from './constants.js';
import { blockPerRow, orthonormalInjection } from './injection.js';
import { PolynomialModes, type ElementType } from './polynomial-modes.js';
import { applying } from './products.js';
import { smoothedInterpolation } from './smoothed-interpolation.js';
import { Boxes } from './spatial-order.js';
import { survey } from './survey.js';

/** A level with no more unknowns than this is solved directly. */
export const DIRECT_UNKNOWNS = 150;
const WEAK_COUPLING = 0.1;

export interface Nodes {
  /** In the solver's order. */
  readonly coordinates: readonly Float64Array[];
  readonly type: ElementType;
}

export interface CoarsePlan {
  readonly store: BlockStore;
  readonly given: readonly BlockMatrix[];
  readonly nodes?: Nodes;
  /** Whether levels are flux-coarsened, which needs the injections as they are. */
  readonly flux: boolean;
  /** Whether only groups will do, for want of memory. */
  readonly isFrugal: boolean;
  /** The function 1 on the finest level. */
  readonly constant: Float64Array;
  /** The smoothest vector, if it is not that. Every coarse function is a multiple of it. */
  readonly profile?: Float64Array;
  /** The relative error of the matrix's entries. */
  readonly entryError: number;
  /** Filled by the first hierarchy, and reused by later ones. */
  readonly aggregates: Aggregates[];
}

function transferOf(interpolation: BlockMatrix): Transfer {
  return { interpolation, restriction: interpolation.transpose(), penaltyScale: 1, interfaceScale: 1 };
}

/** A map from other modes to those of `modes`, one block per element. */
function modeMap(
  store: BlockStore,
  { shape }: BlockMatrix,
  columnSize: number,
  fill: (element: number, values: Float64Array) => number,
  columns = shape.rows,
): BlockMatrix {
  return blockPerRow(store, { rows: shape.rows, columns, rowSize: shape.columnSize, columnSize }, fill);
}

function constantOf(matrix: BlockMatrix, entryError: number): Float64Array {
  const { diagonal } = survey(matrix);
  return applying(matrix, (operator) => constantImage({ matrix, operator, diagonal, entryError }).constant);
}

export function* coarseSpaces(
  { store, given, nodes, flux, constant, profile, entryError, aggregates }: CoarsePlan,
  finest: BlockMatrix,
): Transfers {
  let matrix = finest;
  const isSmall = (): boolean => matrix.shape.rows * matrix.shape.rowSize <= DIRECT_UNKNOWNS;
  for (const interpolation of given) matrix = yield transferOf(interpolation);
  if (isSmall()) return;

  // `modes` holds, in each element's basis, the polynomials of its box that the next level must contain.
  const { rows, rowSize: size } = matrix.shape;
  let boxes = nodes && Boxes.ofNodes(nodes.coordinates, size);
  const polynomialsOf = (degree: number): PolynomialModes =>
    new PolynomialModes({ tensor: nodes?.type.tensor ?? false, degree }, nodes?.coordinates.length ?? 1);
  const degree = nodes?.type.degree ?? 0;
  const lowered = (from: number): number => (flux || nodes?.type.tensor ? from >> 1 : (from + 1) >> 1);
  let polynomials = polynomialsOf(degree > 1 ? lowered(degree) : degree);
  const smoothest = profile ?? (given.length === 0 ? constant : constantOf(matrix, entryError));
  let modes = blockPerRow(
    store,
    { rows, columns: rows, rowSize: size, columnSize: polynomials.modes.length },
    (element, values) => {
      if (nodes) polynomials.atNodes(nodes.coordinates, element * size, size, boxes!.of(element), values);
      else values.fill(1);
      for (let at = 0; at < values.length; at++) values[at] *= smoothest[element * size + (at % size)];
      return element;
    },
  );

  while (modes.shape.columnSize < modes.shape.rowSize && degree > 1) {
    const { injection, coarseModes } = orthonormalInjection(modes);
    matrix = yield transferOf(injection);
    modes = coarseModes;
    if (polynomials.type.degree === 1) break;
    const [higher, lower] = [
      polynomials.modes.map(String),
      (polynomials = polynomialsOf(lowered(polynomials.type.degree))).modes.map(String),
    ];
    const selection = modeMap(store, modes, lower.length, (element, values) => {
      lower.forEach((mode, j) => (values[higher.indexOf(mode) + j * higher.length] = 1));
      return element;
    });
    modes = multiply(modes, selection);
  }

  for (let step = 0; !isSmall(); step++) {
    const couplings = (): Couplings => new Couplings(matrix, flux ? 1e-6 : WEAK_COUPLING);
    const { parent, count } = (aggregates[step] ??=
      flux && boxes ? aggregateByPosition(store.heap, couplings(), boxes) : aggregateByGraph(couplings()));
    if (count === 0) break;
    const [inner, outer] = [boxes, (boxes = boxes?.merged(parent, count))];
    const shift = modeMap(
      store,
      modes,
      modes.shape.columnSize,
      (element, values) => {
        if (inner && parent[element] >= 0)
          polynomials.onPart(outer!.of(parent[element]), inner.of(element), values);
        else values.fill(1);
        return parent[element];
      },
      count,
    );
    const { injection, coarseModes } = orthonormalInjection(multiply(modes, shift));
    modes = coarseModes;
    matrix = yield transferOf(flux ? injection : smoothedInterpolation(matrix, injection));
  }
}
