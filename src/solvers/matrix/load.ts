import type { LinearOperator } from '../../backends/backend.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import type { BlockStore } from '../../blocks/block-store.js';
import { compile } from '../../backends/stencil/operator.js';
import { fluxLevel, systemMatrix, type FluxMatrices } from '../../multigrid/terms.js';
import { toSymmetricBlocks, type Blocking } from './blocks-from-csr.js';
import { applying, constantImage, imageOf, type ConstantImage } from './constants.js';
import { entryPrecision } from './entry-precision.js';
import { loadFluxForm } from './flux-form.js';
import { looseComponents, madeSingular, type LooseComponents } from './null-space.js';
import type { CheckedSystem } from './system.js';

export interface LoadedSystem extends LooseComponents {
  /** The symmetric matrix for the cycle, and the caller's own, to its last digit, for CG. */
  readonly matrix: BlockMatrix;
  readonly operator: LinearOperator;
  readonly fluxForm?: FluxMatrices;
  readonly image: ConstantImage;
  /** The relative error of the entries, if they were saved with few digits. */
  readonly entryError: number;
}

function sumOf(first: LinearOperator, second: LinearOperator): LinearOperator {
  return {
    multiply(x, target, source, sign): void {
      first.multiply(x, target, source, sign);
      second.multiply(x, target, target, sign);
    },
  };
}

/** Brings sign · A into block form, and finds its null space. */
export function loadSystem(
  store: BlockStore,
  system: CheckedSystem,
  blocks: Blocking,
  sign: number,
  warnings: string[],
): LoadedSystem {
  const precision = entryPrecision(
    system.matrix ? [system.matrix] : [...system.flux!.gradient, system.flux!.penalty],
  );
  const entryError = precision.error;
  const fluxForm = system.flux && loadFluxForm(store, system.flux, blocks, entryError);
  const { symmetric, asymmetry } = system.matrix
    ? toSymmetricBlocks(store, 'system.matrix', system.matrix, blocks, sign, entryError)
    : { symmetric: systemMatrix(fluxLevel(fluxForm!)), asymmetry: undefined };
  const main = compile(symmetric);
  const operator = asymmetry?.terms.length ? sumOf(main, compile(asymmetry)) : main;
  const image = constantImage(symmetric, entryError > 0 ? main : operator, entryError);
  const loose = looseComponents(symmetric, image, entryError);
  const isExact = ({ begin, end }: { begin: number; end: number }): boolean =>
    image.largest.subarray(begin, end).every((size, at) => size <= 1e-14 * image.trace[begin + at]);
  if (entryError === 0 || loose.nullSpace.every(({ runs }) => runs.every(isExact)))
    return { matrix: symmetric, operator, fluxForm, image, entryError, ...loose };

  warnings.push(
    `The matrix has only ${precision.name}, and is singular to within that. Its diagonal blocks were corrected to make it exactly so.`,
  );
  main.free();
  const matrix = madeSingular(symmetric, image, loose.nullSpace);
  const corrected = (penalty: BlockMatrix): BlockMatrix =>
    madeSingular(
      penalty,
      applying(penalty, (part) => imageOf(penalty, part, image.pattern, entryError)),
      loose.nullSpace,
    );
  return {
    matrix,
    operator: compile(matrix),
    fluxForm: fluxForm && { ...fluxForm, penalty: corrected(fluxForm.penalty) },
    image,
    entryError,
    ...loose,
  };
}
