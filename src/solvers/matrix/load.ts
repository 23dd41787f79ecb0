import type { CompiledOperator } from '../../backends/backend.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import type { BlockStore } from '../../blocks/block-store.js';
import { fluxLevel, systemMatrix, type FluxMatrices } from '../../multigrid/terms.js';
import { toBlocks } from './blocks-from-csr.js';
import { constantImage, imageOf, type ConstantImage } from './constants.js';
import { entryPrecision } from './entry-precision.js';
import { loadFluxForm } from './flux-form.js';
import { ImposedValues, refuseDiagonal } from './imposed-values.js';
import type { Structure } from './layout.js';
import { looseComponents, madeSingular, type LooseComponents } from './null-space.js';
import { applying, productWith, sumOf } from './products.js';
import { entryOf } from './sparse-input.js';
import { survey } from './survey.js';
import type { CheckedSystem } from './system.js';
import type { MatrixShare } from './sharing.js';

export interface LoadedSystem extends LooseComponents {
  /** The symmetric matrix for the cycle, and the caller's own, to its last digit, for CG. */
  readonly matrix: BlockMatrix;
  readonly operator: CompiledOperator;
  readonly asymmetry?: BlockMatrix;
  /** Both are this multiple of the caller's, whichever of +1 and −1 makes the diagonal positive. */
  readonly sign: number;
  readonly diagonal: Float64Array;
  /** Whether most blocks equal others, as on a regular mesh. */
  readonly repeats: boolean;
  readonly imposed?: ImposedValues;
  readonly fluxForm?: FluxMatrices;
  readonly image: ConstantImage;
  /** The relative error of the entries, if they were saved with few digits. */
  readonly entryError: number;
  readonly share?: MatrixShare;
}

function load(
  store: BlockStore,
  { matrix: csr, flux }: CheckedSystem,
  { blocks, imposed: imposedRows, share }: Structure,
  warnings: string[],
): LoadedSystem {
  const precision = entryPrecision(csr ? [csr] : [...flux!.gradient, flux!.penalty]);
  const entryError = precision.error;
  let first = 0;
  while (imposedRows[first] === first) first++;
  const sign = csr && entryOf(csr, first, first) < 0 ? -1 : 1;
  const fluxForm = flux && loadFluxForm(store, flux, blocks, entryError);
  const given = csr && toBlocks(store, 'system.matrix', csr, blocks, blocks, { scale: sign, entryError });
  const symmetric = given?.matrix ?? systemMatrix(fluxLevel(fluxForm!));
  const found = survey(symmetric);
  const { diagonal } = found;
  for (let slot = 0; csr && slot < diagonal.length; slot++)
    if (!(diagonal[slot] > 0) && blocks.unknownAt[slot] >= 0)
      refuseDiagonal(blocks.unknownAt[slot], diagonal[slot]);
  const main = productWith(symmetric, share);
  const asymmetry = given?.asymmetry;
  const { ranks } = store.heap;
  const operator = ranks.any(asymmetry?.view.terms.length)
    ? sumOf(main, productWith(asymmetry!, share))
    : main;
  const probe = {
    matrix: symmetric,
    operator: entryError > 0 ? main : operator,
    diagonal,
    entryError,
    share,
  };
  const image = constantImage(probe);
  const loose = looseComponents(symmetric, found, image, entryError, share);
  const imposed = imposedRows.length > 0 ? new ImposedValues(csr!, imposedRows, given!.lifted) : undefined;
  const loaded = {
    ...probe,
    ...loose,
    operator,
    asymmetry,
    sign,
    imposed,
    fluxForm,
    image,
    repeats: 2 * ranks.sum(Number(given?.repeats ?? true)) > ranks.size,
  };
  const isExact = ({ begin, end }: { begin: number; end: number }): boolean =>
    image.largest.subarray(begin, end).every((size, at) => size <= 1e-14 * image.trace[begin + at]);
  if (entryError === 0 || !ranks.any(loose.nullSpace.some(({ runs }) => !runs.every(isExact)))) return loaded;

  warnings.push(
    `The matrix has only ${precision.name}, and is singular to within that. Its diagonal blocks were corrected to make it exactly so.`,
  );
  operator.free();
  const matrix = madeSingular(symmetric, image, loose.nullSpace);
  const corrected = (penalty: BlockMatrix): BlockMatrix =>
    madeSingular(
      penalty,
      applying(
        penalty,
        (part) => imageOf({ ...probe, matrix: penalty, operator: part }, image.isNodal),
        share,
      ),
      loose.nullSpace,
    );
  const exact = productWith(matrix, share);
  return {
    ...loaded,
    matrix,
    operator: exact,
    image: imageOf({ ...probe, matrix, operator: exact }, image.isNodal),
    fluxForm: fluxForm && { ...fluxForm, penalty: corrected(fluxForm.penalty) },
  };
}

/** Brings the system into block form, and finds its null space. */
export function loadSystem(
  store: BlockStore,
  system: CheckedSystem,
  structure: Structure,
  warnings: string[],
): LoadedSystem {
  return store.heap.scope(() => load(store, system, structure, warnings));
}

export function freeSystem({ matrix, asymmetry, operator, nullSpace }: LoadedSystem): void {
  for (const part of [operator, ...nullSpace]) part.free();
  for (const part of [matrix, asymmetry]) part?.release();
}
