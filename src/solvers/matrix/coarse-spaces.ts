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
import type { CsrMatrix } from '../../blocks/csr.js';
import type { Blocking } from './blocking.js';
import type { LevelShare, MatrixShare } from './sharing.js';

/** A level with no more unknowns than this is solved directly. */
export const DIRECT_UNKNOWNS = 150;
const WEAK_COUPLING = 0.1;

export interface Nodes {
  /** In the solver's order. */
  readonly coordinates: readonly Float64Array[];
  readonly type: ElementType;
}

/** One of the caller's interpolations, and the elements of its columns. Unless ranks share it, it has been loaded. */
export interface GivenStep {
  readonly csr: CsrMatrix;
  readonly columns: Blocking;
  readonly matrix?: BlockMatrix;
}

export interface CoarsePlan {
  readonly store: BlockStore;
  readonly given: readonly GivenStep[];
  readonly share?: MatrixShare;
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

export function transferOf(interpolation: BlockMatrix): Transfer {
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

export function constantOf(matrix: BlockMatrix, entryError: number, share?: LevelShare): Float64Array {
  const { diagonal } = survey(matrix);
  return applying(
    matrix,
    (operator) => constantImage({ matrix, operator, diagonal, entryError, share }).constant,
    share,
  );
}

/** What the next level must contain: the `polynomials` of each element's box, whose coefficients in its basis are the `modes`. */
export interface Needs {
  readonly modes: BlockMatrix;
  readonly polynomials: PolynomialModes;
  readonly boxes?: Boxes;
}

/** The steps to degree 1 from elements of this size, and what the level after those needs. */
export function lowerDegrees(
  { store, nodes, flux }: CoarsePlan,
  size: number,
  smoothest: Float64Array,
): { steps: Transfer[]; needs: Needs } {
  const rows = smoothest.length / size;
  const boxes = nodes && Boxes.ofNodes(nodes.coordinates, size);
  const polynomialsOf = (degree: number): PolynomialModes =>
    new PolynomialModes({ tensor: nodes?.type.tensor ?? false, degree }, nodes?.coordinates.length ?? 1);
  const degree = nodes?.type.degree ?? 0;
  const lowered = (from: number): number => (flux || nodes?.type.tensor ? from >> 1 : (from + 1) >> 1);
  let polynomials = polynomialsOf(degree > 1 ? lowered(degree) : degree);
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

  const steps: Transfer[] = [];
  while (modes.shape.columnSize < modes.shape.rowSize && degree > 1) {
    const { injection, coarseModes } = orthonormalInjection(modes);
    steps.push(transferOf(injection));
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
  return { steps, needs: { modes, polynomials, boxes } };
}

export function aggregatesOf(matrix: BlockMatrix, flux: boolean, boxes?: Boxes): Aggregates {
  const couplings = new Couplings(matrix, flux ? 1e-6 : WEAK_COUPLING);
  return flux && boxes
    ? aggregateByPosition(matrix.store.heap, couplings, boxes)
    : aggregateByGraph(couplings);
}

/** The injection from groups, and what the level after theirs needs. */
export function toGroups(
  { modes, polynomials, boxes }: Needs,
  { parent, count }: Aggregates,
): { injection: BlockMatrix; needs: Needs } {
  const merged = boxes?.merged(parent, count);
  const shift = modeMap(
    modes.store,
    modes,
    modes.shape.columnSize,
    (element, values) => {
      if (boxes && parent[element] >= 0)
        polynomials.onPart(merged!.of(parent[element]), boxes.of(element), values);
      else values.fill(1);
      return parent[element];
    },
    count,
  );
  const { injection, coarseModes } = orthonormalInjection(multiply(modes, shift));
  return { injection, needs: { modes: coarseModes, polynomials, boxes: merged } };
}

export function* coarseSpaces(plan: CoarsePlan, finest: BlockMatrix): Transfers {
  const { given, flux, constant, profile, entryError, aggregates } = plan;
  let matrix = finest;
  const isSmall = (): boolean => matrix.shape.rows * matrix.shape.rowSize <= DIRECT_UNKNOWNS;
  for (const step of given) matrix = yield transferOf(step.matrix!);
  if (isSmall()) return;

  const smoothest = profile ?? (given.length === 0 ? constant : constantOf(matrix, entryError));
  const lowered = lowerDegrees(plan, matrix.shape.rowSize, smoothest);
  for (const step of lowered.steps) matrix = yield step;
  for (let step = 0, { needs } = lowered; !isSmall(); step++) {
    const groups = (aggregates[step] ??= aggregatesOf(matrix, flux, needs.boxes));
    if (groups.count === 0) break;
    const next = toGroups(needs, groups);
    needs = next.needs;
    matrix = yield transferOf(flux ? next.injection : smoothedInterpolation(matrix, next.injection));
  }
}
