// The levels of a mesh whose matrices are assembled: the steps of solvers/poisson/transfers.ts, across the ranks.
import type { StoredLevel } from '../../backends/backend.js';
import { stencilTransfer, storedMatrix } from '../../backends/stencil/levels.js';
import type { Basis } from '../../basis/basis.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { eigenbasis } from '../../forms/eigenbasis.js';
import type { Equation } from '../../forms/equation.js';
import { Agglomerates, isStretched } from '../../mesh/agglomeration.js';
import { OUTSIDE } from '../../mesh/elements.js';
import { Box } from '../../mesh/grid.js';
import {
  coarsenedForms,
  fluxLevel,
  mapMasses,
  systemMatrix,
  type FluxMatrices,
  type Transfer,
} from '../../multigrid/terms.js';
import type { PoissonSettings } from '../../solvers/poisson/settings.js';
import { isMuchCoarser, transferTo, type MeshSteps } from '../../solvers/poisson/transfers.js';
import type { ElementBases } from '../../space/element-bases.js';
import { Space } from '../../space/space.js';
import type { Layout } from '../layout.js';
import type { Part } from '../mesh/part.js';
import { depthFor } from '../partition.js';
import { emptyMatrix, ownedRows } from './block-rows.js';
import { moved, widenedTransfer } from './block-step.js';
import { exchangingMatrix, exchangingTransfer, LEAST_ELEMENTS } from './exchanging.js';
import { movedBases, movedRecords } from './moved-bases.js';
import { LEVEL, NODE, Nodes, PHASE, type Groups } from './nodes.js';
import { toStencils } from '../../blocks/stencil-matrix.js';

/** A rank's part of a level. */
interface Stage {
  readonly layout: Layout;
  readonly bases: ElementBases;
  readonly forms: FluxMatrices;
  readonly nodes: Float64Array;
  /** It lies on the ranks of so many cuts. */
  readonly depth: number;
}

/** All matrices but M, in an order that is the same on every rank. */
function mapForms(
  forms: FluxMatrices,
  map: (matrix: BlockMatrix, isWide: boolean) => BlockMatrix,
): Omit<FluxMatrices, 'mass'> {
  const { gradient, penalty, interfacePenalty, remainder } = forms;
  return {
    ...mapMasses(forms, (matrix) => map(matrix, true)),
    gradient: gradient.map((matrix) => map(matrix, true)),
    penalty: map(penalty, false),
    interfacePenalty: interfacePenalty && map(interfacePenalty, false),
    remainder: remainder && map(remainder, false),
  };
}

/** Primal coarsening is flux coarsening with Gᵀ M_μ G multiplied out. */
function multipliedOut(forms: FluxMatrices): FluxMatrices {
  const { mass, terms } = fluxLevel(forms);
  const remainder = systemMatrix({ mass, terms: terms.filter(({ isPenalty }) => !isPenalty) });
  return { ...forms, gradient: [], tensorMass: undefined, remainder };
}

function nodesOf({ tree, cut, layout }: Part): Float64Array {
  const [nodes, box] = [new Float64Array(NODE * layout.count), new Box()];
  for (let element = 0; element < layout.count; element++) {
    const cell = cut?.cell[element] ?? element;
    nodes.set(tree.box(cell, box).lower, NODE * element);
    nodes[NODE * element + LEVEL] = -tree.depthOf(cell);
    nodes[NODE * element + PHASE] = cut?.phase[element] ?? 0;
  }
  return nodes;
}

/** Each owned element alone. */
function unchanged({ layout: { owns, owned }, nodes }: Stage): Groups {
  let count = 0;
  const parent = Int32Array.from(owns, (isOwn) => (isOwn ? count++ : OUTSIDE));
  const own = nodes.filter((_, at) => owns[Math.floor(at / NODE)] === 1);
  return { parent, count: owned, nodes: own, hasRisen: false };
}

export class BlockSteps implements MeshSteps {
  private readonly tree: Nodes;
  private readonly degrees: number[];

  constructor(
    private readonly part: Part,
    private bases: ElementBases,
    private readonly equation: Equation,
    private readonly settings: PoissonSettings,
  ) {
    this.tree = new Nodes(equation.metric);
    this.degrees = [...settings.degrees];
  }

  /** On the mesh's own elements, a rank has all that the step to a lower degree needs. */
  first(): Transfer {
    const coarse = new Space(this.bases.space.elements, this.nextBasis());
    const transfer = transferTo(this.bases, coarse, this.settings, this.part.cut !== undefined);
    this.bases = transfer.bases;
    return transfer;
  }

  levels(given: FluxMatrices): StoredLevel[] {
    const { part, settings, degrees } = this;
    const { store } = this.bases;
    const { world } = part.layout;
    const hasInterfaces = world.any(given.interfacePenalty);
    const forms = {
      ...given,
      interfacePenalty:
        given.interfacePenalty ?? (hasInterfaces ? emptyMatrix(store, given.mass.shape) : undefined),
    };
    let stage: Stage = {
      layout: part.layout,
      bases: this.bases,
      forms,
      nodes: nodesOf(part),
      depth: Infinity,
    };
    const levels: StoredLevel[] = [];
    const add = (step?: () => { transfer: StoredLevel['transfer']; next: Stage }): void => {
      const matrix = store.heap.scope(() =>
        storedMatrix(toStencils(ownedRows(systemMatrix(fluxLevel(stage.forms)), stage.layout))),
      );
      const { transfer, next = stage } = step ? store.heap.scope(step) : {};
      levels.push({ matrix: exchangingMatrix(matrix, stage.layout), transfer });
      stage = next;
    };
    const coarserMeshes = (most: number): void => {
      for (let step = 0; step < most; step++) {
        const groups = this.groupsOf(stage);
        if (groups) add(() => this.step(stage, groups));
        else if (most === Infinity && stage.depth > 0)
          add(() => this.step(stage, unchanged(stage), undefined, 0));
        else return;
      }
    };

    coarserMeshes(settings.stretchedSteps);
    while (degrees.length > 0) {
      if (stage.layout !== part.layout) add(() => this.step(stage, unchanged(stage), this.nextBasis()));
      else {
        const transfer = this.first();
        const next = {
          ...stage,
          bases: this.bases,
          forms: coarsenedForms(this.toCoarsen(stage.forms), transfer),
        };
        add(() => ({ transfer: stencilTransfer(transfer), next }));
      }
    }
    if (settings.coarsenMesh) coarserMeshes(Infinity);
    else if (!settings.algebraic && stage.depth > 0)
      add(() => this.step(stage, unchanged(stage), undefined, 0));
    add();
    return levels;
  }

  private nextBasis(): Basis {
    return eigenbasis(this.degrees.shift()!, this.equation);
  }

  private toCoarsen(forms: FluxMatrices): FluxMatrices {
    return this.settings.coarsening === 'primal' ? multipliedOut(forms) : forms;
  }

  /** The next that are fewer than the elements, if there are any. */
  private groupsOf({ layout, nodes: given, forms }: Stage): Groups | undefined {
    const { world, owns } = layout;
    const { gradient, penalty, remainder } = forms;
    const touching = [...gradient, penalty, ...(gradient.length === 0 && remainder ? [remainder] : [])];
    const mustTouch = this.part.cut !== undefined || isStretched(this.part.tree, this.equation.metric);
    const forEachEdge = (visit: (first: number, second: number) => void): void =>
      touching.forEach((matrix) => matrix.forEachTerm(visit));
    for (const nodes = given.slice(); ;) {
      const groups = this.tree.group(nodes, layout, mustTouch ? forEachEdge : undefined);
      if (world.sum(groups.count) < layout.total) return groups;
      if (!world.any(groups.hasRisen)) return undefined;
      groups.parent.forEach(
        (group, element) =>
          owns[element] && nodes.set(groups.nodes.subarray(NODE * group, NODE * (group + 1)), NODE * element),
      );
      layout.fillGhosts(nodes);
    }
  }

  /** To the groups, in another basis if one is given. Each goes to the rank that has its parent node after at most `deepest` cuts. */
  private step(
    fine: Stage,
    groups: Groups,
    basis: Basis = fine.bases.space.basis,
    deepest = fine.depth,
  ): { transfer: StoredLevel['transfer']; next: Stage } {
    const { part, tree, settings } = this;
    const { store, space } = fine.bases;
    const { world } = fine.layout;
    const total = world.sum(groups.count);
    // A rank that owns nothing makes one element of nothing.
    const coarse = new Space(
      new Agglomerates(space.elements, groups.parent, Math.max(1, groups.count)),
      basis,
    );
    const own = transferTo(
      fine.bases,
      coarse,
      settings,
      true,
      groups.parent,
      isMuchCoarser(fine.layout.total, total),
    );
    const { transfer, layout: made } = widenedTransfer(own, groups.count, fine.layout);
    const forms = coarsenedForms(this.toCoarsen(fine.forms), transfer);

    const depth = Math.min(deepest, depthFor(total, LEAST_ELEMENTS));
    const destination = new Int32Array(made.count);
    const node = new Float64Array(NODE);
    for (let group = 0; group < groups.count; group++) {
      node.set(groups.nodes.subarray(NODE * group, NODE * (group + 1)));
      tree.rise(node);
      destination[group] = part.partition.ownerAt(tree.toCorner(node), depth);
    }
    const [matrices, wide] = [[] as BlockMatrix[], new Set<BlockMatrix>()];
    mapForms(forms, (matrix, isWide) => {
      if (isWide) wide.add(matrix);
      return matrices[matrices.push(matrix) - 1];
    });
    const { layout, matrices: arrived, back } = moved(made, destination, matrices, wide);
    const bases = movedBases(own.bases, groups.count, layout, back);
    const nodes = movedRecords(groups.nodes, NODE, layout, back);
    layout.fillGhosts(nodes);
    const parents = { count: coarse.elements.count, size: coarse.size, route: back };
    return {
      transfer: exchangingTransfer(store.heap, stencilTransfer(own), fine.layout, parents),
      next: {
        layout,
        bases,
        nodes,
        depth,
        forms: { ...mapForms(forms, () => arrived.shift()!), mass: bases.mass() },
      },
    };
  }
}
