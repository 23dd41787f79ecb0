import { assembleOperators } from '../../dg/assembly.js';
import { Domain } from '../../dg/domain.js';
import { eigenbasis } from '../../dg/eigenbasis.js';
import type { ElementBases } from '../../dg/element-bases.js';
import type { Equation } from '../../dg/equation.js';
import { interpolationBetweenBases } from '../../dg/interpolation.js';
import { Space } from '../../dg/space.js';
import { consuming, type BlockMatrix } from '../../linalg/block-matrix.js';

import { sumOfProducts } from '../../linalg/spmm.js';
import type { Agglomerates } from '../../mesh/agglomeration.js';
import type { Transfer } from '../../multigrid/coarsening.js';
import type { Transfers } from '../../multigrid/levels.js';
import type { PoissonSettings } from './options.js';

/** The same matrix with dense blocks. It releases the given one. */
export function densified(matrix: BlockMatrix): BlockMatrix {
  return consuming([matrix], (left) => sumOfProducts([{ left }], { dense: true }));
}

/** The steps of a hierarchy: lower degrees first, then coarser meshes, whose elements are boxes unless they `mayBeIrregular`. */
export function* transfers(
  finest: ElementBases,
  equation: Equation,
  meshes: Iterable<Agglomerates>,
  settings: PoissonSettings,
  mayBeIrregular = false,
): Transfers {
  const { store } = finest;
  let fine = finest;
  let totalScale = 1;
  function stepTo(coarse: Space, parent?: Int32Array): Transfer {
    const { matrix: injection, bases } = interpolationBetweenBases(fine, coarse, mayBeIrregular, parent);
    const matrix = settings.dense ? densified(injection) : injection;
    // τ follows h only where most cells grow.
    const doubles = coarse.elements.count < 0.7 * fine.space.elements.count;
    const penaltyScale = settings.rescalePenalty && doubles ? 0.5 : 1;
    const scale = (totalScale *= penaltyScale);
    if (fine !== finest) fine.release();
    fine = bases;
    return {
      interpolation: matrix,
      restriction: matrix.transpose(),
      penaltyScale,
      interfaceScale: settings.rescaleInterface && doubles ? 0.5 : 1,
      rediscretise: () => assembleOperators(new Domain(store, coarse), equation, scale),
    };
  }
  for (const degree of settings.degrees)
    yield stepTo(new Space(fine.space.elements, eigenbasis(degree, equation)));
  if (settings.coarsenMesh)
    for (const mesh of meshes) yield stepTo(new Space(mesh, fine.space.basis), mesh.parent);
}
