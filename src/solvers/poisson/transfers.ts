import { assembleOperators } from '../../forms/assembly.js';
import { Domain } from '../../space/domain.js';
import { eigenbasis } from '../../forms/eigenbasis.js';
import type { ElementBases } from '../../space/element-bases.js';
import type { Equation } from '../../forms/equation.js';
import { coarseMultipleOfMass, interpolationBetweenBases } from '../../space/interpolation.js';
import { Space } from '../../space/space.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';

import { sumOfProducts } from '../../blocks/spmm.js';
import { agglomerate, isStretched, type Agglomerates } from '../../mesh/agglomeration.js';
import type { MeshData } from '../../mesh/mesh.js';
import { buildLevels, COARSENINGS, type Transfers } from '../../multigrid/coarsening.js';
import {
  fluxLevel,
  mapMasses,
  systemMatrix,
  type FluxMatrices,
  type Transfer,
} from '../../multigrid/terms.js';
import type { PoissonSettings } from './settings.js';
import type { StoredLevel } from '../../backends/backend.js';
import { stencilLevel } from '../../backends/stencil/levels.js';

function densified(left: BlockMatrix): BlockMatrix {
  return sumOfProducts([{ left }], { dense: true });
}

/** The same matrices, with dense blocks if the settings ask for them. */
export function inFormAsked(given: FluxMatrices, { dense }: PoissonSettings): FluxMatrices {
  if (!dense) return given;
  return {
    mass: densified(given.mass),
    ...mapMasses(given, densified),
    gradient: given.gradient.map(densified),
    penalty: densified(given.penalty),
    interfacePenalty: given.interfacePenalty && densified(given.interfacePenalty),
    remainder: given.remainder && densified(given.remainder),
  };
}

/** The step to a coarser space, and that space's bases. τ follows h only where most cells grow, and so the width `doubles`. */
export function transferTo(
  fine: ElementBases,
  coarse: Space,
  settings: PoissonSettings,
  mayBeIrregular: boolean,
  parent?: Int32Array,
  doubles = isMuchCoarser(fine.space.elements.count, coarse.elements.count),
): Transfer & { readonly bases: ElementBases } {
  const { matrix: injection, bases } = interpolationBetweenBases(fine, coarse, mayBeIrregular, parent);
  const matrix = settings.dense ? densified(injection) : injection;
  return {
    bases,
    interpolation: matrix,
    restriction: matrix.transpose(),
    penaltyScale: settings.rescalePenalty && doubles ? 0.5 : 1,
    interfaceScale: settings.rescaleInterface && doubles ? 0.5 : 1,
    knownMass: (mass) => coarseMultipleOfMass(mass, fine, bases, parent),
  };
}

export const isMuchCoarser = (fine: number, coarse: number): boolean => coarse < 0.7 * fine;

/** The steps of a hierarchy: less stretched cells, lower degrees, coarser meshes. Elements are boxes unless they `mayBeIrregular`. */
export function* transfers(
  finest: ElementBases,
  equation: Equation,
  meshes: Iterable<Agglomerates, undefined>,
  settings: PoissonSettings,
  mayBeIrregular = false,
): Transfers {
  const { store } = finest;
  let fine = finest;
  let totalScale = 1;

  function stepTo(coarse: Space, parent?: Int32Array): Transfer {
    const transfer = transferTo(fine, coarse, settings, mayBeIrregular, parent);
    const scale = (totalScale *= transfer.penaltyScale);
    fine = transfer.bases;
    return {
      ...transfer,
      rediscretise: () => fluxLevel(assembleOperators(new Domain(store, coarse), equation, scale)),
    };
  }

  const remaining = meshes[Symbol.iterator]();
  function* coarserMeshes(most: number): Transfers {
    for (let step = 0; step < most; step++) {
      const { done, value: mesh } = remaining.next();
      if (done) return;
      yield stepTo(new Space(mesh, fine.space.basis), mesh.parent);
    }
  }

  yield* coarserMeshes(settings.stretchedSteps);
  for (const degree of settings.degrees)
    yield stepTo(new Space(fine.space.elements, eigenbasis(degree, equation)));
  if (settings.coarsenMesh) yield* coarserMeshes(Infinity);
}

/** The way down from a mesh. */
export interface MeshSteps {
  /** Takes the first step, which must be one to a lower degree. */
  first(): Transfer;
  /** All levels from the present one on, which has these forms. */
  levels(forms: FluxMatrices): StoredLevel[];
}

export function meshSteps(
  finest: ElementBases,
  { tree }: MeshData,
  equation: Equation,
  settings: PoissonSettings,
): MeshSteps {
  const { cut, share } = finest.space;
  if (share) return share.meshSteps(finest, equation, settings);
  // Only boxes can be assembled anew.
  const shortSidesFirst = isStretched(tree, equation.metric) && settings.coarsening !== 'geometric';
  const meshes = agglomerate(tree, cut, equation.metric, shortSidesFirst);
  const steps = transfers(finest, equation, meshes, settings, shortSidesFirst || cut !== undefined);
  return {
    first: () => steps.next().value!,
    levels: (forms) =>
      buildLevels(fluxLevel(forms), steps, COARSENINGS[settings.coarsening], systemMatrix).map(stencilLevel),
  };
}
