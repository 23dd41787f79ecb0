// The levels of solvers/matrix/coarse-spaces.ts, across the ranks. No group has elements of two ranks.
import type { StoredLevel } from '../../backends/backend.js';
import { stencilTransfer, storedMatrix } from '../../backends/stencil/levels.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { MatrixBuilder } from '../../blocks/matrix-builder.js';
import { galerkin } from '../../blocks/spmm.js';
import { toStencils } from '../../blocks/stencil-matrix.js';
import { identity } from '../../dense/small-matrix.js';
import { coarsenedForms, fluxLevel, systemMatrix, type FluxMatrices } from '../../multigrid/terms.js';
import type { Aggregates } from '../../solvers/matrix/aggregation.js';
import { permuted, type Blocking } from '../../solvers/matrix/blocking.js';
import { toBlocks } from '../../solvers/matrix/blocks-from-csr.js';
import {
  aggregatesOf,
  constantOf,
  DIRECT_UNKNOWNS,
  lowerDegrees,
  toGroups,
  type CoarsePlan,
  type GivenStep,
  type Needs,
} from '../../solvers/matrix/coarse-spaces.js';
import { blockPerRow } from '../../solvers/matrix/injection.js';
import { smoothedInterpolation } from '../../solvers/matrix/smoothed-interpolation.js';
import { Boxes } from '../../solvers/matrix/spatial-order.js';
import { Numbering, ownNumbering } from '../layout.js';
import { levelShare } from '../level-share.js';
import { ownedRows } from '../levels/block-rows.js';
import { withGhostRows } from '../levels/block-step.js';
import { exchangingMatrix, LEAST_ELEMENTS } from '../levels/exchanging.js';
import { movedRecords } from '../levels/moved-bases.js';
import { depthFor, leaderOf } from '../partition.js';
import { NOBODY, range } from '../indices.js';
import { additiveStep, type MatrixStage, type Step } from './additive-step.js';
import type { MatrixPart } from './part.js';

/** The caller's unknowns of a level: those of the rank's elements, and the owner of any. */
type Unknowns = Pick<MatrixPart, 'blocks' | 'ownerOf'>;

/** A coarse element belongs to the owner of the first row that reads it. */
function givenStep(
  fine: MatrixStage,
  { blocks, ownerOf }: Unknowns,
  { csr, columns }: GivenStep,
  level: number,
): Step & { unknowns: Unknowns } {
  const { world, owned } = fine.layout;
  const { rowPointers, columnIndices, values } = csr;
  const count = columns.used.length;
  const owners = new Int32Array(count).fill(NOBODY);
  for (let row = csr.rows - 1; row >= 0; row--) {
    const owner = ownerOf(row);
    for (let at = rowPointers[row]; owner !== NOBODY && at < rowPointers[row + 1]; at++)
      if (values[at] !== 0) owners[Math.floor(columnIndices[at] / columns.size)] = owner;
  }
  const numbering = new Numbering(world, count);
  const nameOf = (element: number): number => world.nameOf(element, owners[element]);
  owners.forEach((owner, element) => owner === world.rank && numbering.of(nameOf(element)));
  const numbered = (): Int32Array => range(numbering.count).map((at) => world.indexIn(numbering.nameOf(at)));
  const own = numbered();
  const rows: Blocking = { ...blocks, unknownAt: blocks.unknownAt.slice().fill(-1, blocks.size * owned) };
  for (const row of rows.unknownAt) {
    for (let at = rowPointers[row]; row >= 0 && at < rowPointers[row + 1]; at++) {
      const element = Math.floor(columnIndices[at] / columns.size);
      if (owners[element] >= 0) numbering.of(nameOf(element));
    }
  }
  const held = numbering.count > 0 ? numbered() : Int32Array.of(0);
  const { matrix } = toBlocks(
    fine.matrix.store,
    `system.interpolation[${level}]`,
    csr,
    rows,
    permuted(columns, held),
  );
  const depth = Math.min(fine.depth, depthFor(count, LEAST_ELEMENTS));
  const step = additiveStep(fine, matrix, numbering, depth);
  const records = new Float64Array(Math.max(1, numbering.count));
  records.set(own);
  const arrived = new Int32Array(movedRecords(records, 1, step.next.layout, step.back));
  const nextOwner = (unknown: number): number => {
    const owner = owners[Math.floor(unknown / columns.size)];
    return owner === NOBODY ? NOBODY : leaderOf(owner, world.size, depth);
  };
  return { ...step, unknowns: { blocks: permuted(columns, arrived), ownerOf: nextOwner } };
}

/** The first `count`, and room for `room`. */
function firstBoxes({ dimension, values }: Boxes, count: number, room = count): Boxes {
  const boxes = new Boxes(room, dimension);
  boxes.values.fill(0).set(values.subarray(0, 2 * dimension * count));
  return boxes;
}

/** Those of the owned elements. One whose only neighbours are ghosts is a group by itself. */
function ownAggregates({ matrix, layout }: MatrixStage, flux: boolean, boxes?: Boxes): Aggregates {
  const { owned } = layout;
  const parent = new Int32Array(layout.count).fill(-1);
  if (owned === 0) return { parent, count: 0 };
  const builder = new MatrixBuilder(
    matrix.store,
    { ...matrix.shape, rows: owned, columns: owned },
    matrix.view.terms.length,
  );
  const readsGhost = new Uint8Array(owned);
  matrix.forEachTerm((row, column, block, scale) => {
    if (row < owned && column < owned) builder.add(row, column, block, scale);
    else if (row < owned) readsGhost[row] = 1;
  });
  const inner = aggregatesOf(builder.build(matrix.retainArenas()), flux, boxes && firstBoxes(boxes, owned));
  let { count } = inner;
  inner.parent.forEach(
    (group, element) => (parent[element] = group < 0 && readsGhost[element] ? count++ : group),
  );
  return { parent, count };
}

function groupStep(fine: MatrixStage, needs: Needs, flux: boolean): (Step & { needs: Needs }) | undefined {
  const { world, total } = fine.layout;
  const { parent, count } = ownAggregates(fine, flux, needs.boxes);
  const groups = world.sum(count);
  if (groups === 0) return undefined;
  const { injection, needs: coarse } = toGroups(needs, { parent, count: Math.max(1, count) });
  const numbering = ownNumbering(world, count);
  const interpolation = flux
    ? injection
    : smoothedInterpolation(
        ownedRows(fine.matrix, fine.layout),
        withGhostRows(injection, numbering, fine.layout).interpolation,
      );
  // Where the borders keep groups from forming, fewer ranks have fewer borders.
  const depth = Math.min(
    fine.depth,
    depthFor(groups, LEAST_ELEMENTS),
    2 * groups > total ? Math.ceil(Math.log2(fine.layout.active)) - 1 : Infinity,
  );
  const step = additiveStep(fine, interpolation, numbering, Math.max(0, depth), [coarse.modes]);
  const { layout } = step.next;
  const boxes = coarse.boxes && new Boxes(layout.count, coarse.boxes.dimension);
  boxes?.values.set(
    movedRecords(
      firstBoxes(coarse.boxes!, count, numbering.count).values,
      2 * boxes.dimension,
      layout,
      step.back,
    ),
  );
  return { ...step, needs: { ...coarse, modes: step.carried[0], boxes } };
}

/** The step that only moves a level to the first rank, for the direct solver. */
function gatheringStep(fine: MatrixStage): Step {
  const { store, shape } = fine.matrix;
  const { world, owned } = fine.layout;
  const { values: unit } = identity(shape.rowSize);
  const same = blockPerRow(
    store,
    shape,
    (element, values) => (values.set(unit), element < owned ? element : -1),
  );
  return additiveStep({ ...fine, forms: undefined }, same, ownNumbering(world, owned), 0);
}

export function groupLevels(
  part: MatrixPart,
  finest: BlockMatrix,
  plan: CoarsePlan,
  fluxForm?: FluxMatrices,
): StoredLevel[] {
  const { store, given, flux, profile, constant, entryError } = plan;
  const { heap } = store;
  return heap.scope(() => {
    let stage: MatrixStage = { layout: part.layout, matrix: finest, forms: fluxForm, depth: Infinity };
    const levels: StoredLevel[] = [];
    const add = (step?: Pick<Step, 'next' | 'transfer'>): void => {
      const local = heap.scope(() => storedMatrix(toStencils(ownedRows(stage.matrix, stage.layout))));
      levels.push({ matrix: exchangingMatrix(local, stage.layout), transfer: step?.transfer });
      stage = step?.next ?? stage;
    };
    const isSmall = (): boolean => stage.layout.total * stage.matrix.shape.rowSize <= DIRECT_UNKNOWNS;
    let unknowns: Unknowns = part;
    given.forEach((interpolation, level) => {
      const step = heap.scope(() => givenStep(stage, unknowns, interpolation, level));
      add(step);
      ({ unknowns } = step);
    });
    if (!isSmall()) {
      const smoothest =
        profile ??
        (given.length === 0 ? constant : constantOf(stage.matrix, entryError, levelShare(stage.layout)));
      const lowered = lowerDegrees(plan, stage.matrix.shape.rowSize, smoothest);
      // Each element has its own step, so a rank has all that it needs.
      for (const step of lowered.steps) {
        const forms = stage.forms && coarsenedForms(stage.forms, step);
        const matrix = forms ? systemMatrix(fluxLevel(forms)) : galerkin(stage.matrix, step);
        add({ transfer: stencilTransfer(step), next: { ...stage, forms, matrix } });
      }
      for (let { needs } = lowered; !isSmall();) {
        const step = heap.scope(() => groupStep(stage, needs, flux));
        if (!step) break;
        add(step);
        ({ needs } = step);
      }
    }
    if (stage.depth > 0) add(heap.scope(() => gatheringStep(stage)));
    add();
    return levels;
  });
}
