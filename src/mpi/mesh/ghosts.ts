// Which elements of a rank's cells are its own, and which are the ghosts that its rows need.
import { forEachFace } from '../../forms/faces.js';
import { VOID } from '../../geometry/formula.js';
import { CutElements } from '../../mesh/cut/cut-elements.js';
import { OUTSIDE } from '../../mesh/elements.js';
import { axesOf, Box } from '../../mesh/grid.js';
import type { Cells } from '../../mesh/mesh.js';
import type { Tree } from '../../mesh/tree.js';
import type { Space } from '../../space/space.js';
import { Layout } from '../layout.js';
import type { Partition } from '../partition.js';
import { linksOf } from '../route.js';
import type { World } from '../world.js';

/** A ghost is asked for by the centre of its host's cell, and by its shape. */
const [SHAPE, QUESTION] = [3, 4];

/** Those of some cells, by default of all. */
export function cellOwners(tree: Tree, partition: Partition, cells?: Int32Array): Int32Array {
  const [owners, box] = [new Int32Array(cells?.length ?? tree.count), new Box()];
  for (let at = 0; at < owners.length; at++)
    owners[at] = partition.ownerAt(tree.box(cells ? cells[at] : at, box).lower);
  return owners;
}

/** Marks the owned elements and two layers around them. Row i of Gᵀ M G reads what the rows of G beside i read. */
export function neededElements(cut: CutElements, ownsCell: (cell: number) => boolean): Uint8Array {
  const { tree } = cut.cells;
  const forEachPart = (visit: (cell: number, element: number) => void): void => {
    cut.cell.forEach((cell, element) => visit(cell, element));
    for (const { cell, element } of cut.irregularPieces()) visit(cell, element);
  };
  // The first layer goes by cells, since a fine rule may find contacts that meshing has missed.
  const own = new Uint8Array(tree.count);
  forEachPart((cell, element) => (own[cell] |= Number(ownsCell(cell) || ownsCell(cut.cell[element]))));
  const widened = (marks: Uint8Array, axis = -1): Uint8Array => {
    const wider = marks.slice();
    tree.forEachInteriorFace((_, lower, upper) => {
      wider[lower] |= marks[upper];
      wider[upper] |= marks[lower];
    }, axis);
    return wider;
  };
  const near = widened(own);
  const first = new Uint8Array(cut.count);
  forEachPart((cell, element) => (first[element] |= near[cell]));
  // A point on the corner of an owned cell may be in any that touch it.
  const [needed, touching] = [
    first.slice(),
    axesOf(tree.grid).reduce<Uint8Array>((marks, axis) => widened(marks, axis), own),
  ];
  forEachPart((cell, element) => (needed[element] |= touching[cell]));
  const spread = (one: number, other: number): void => {
    needed[one] |= first[other];
    needed[other] |= first[one];
  };
  cut.forEachInteriorFace((_, lower, upper) => spread(lower, upper));
  cut.forEachLink(spread);
  return needed;
}

export function nearOwned(space: Space, owns: Uint8Array): Uint8Array {
  const near = owns.slice();
  forEachFace(space, { tags: ['interior', 'interface'] }, ({ inner, outer }) => {
    near[inner] |= owns[outer];
    near[outer] |= owns[inner];
  });
  return near;
}

/** The mesh without its other elements. They were meshed only so that the needed ones would merge as they do on their owners. */
export function withOnly(cut: CutElements, needed: Uint8Array): CutElements {
  const { cells, pieces } = cut;
  const isGone = new Uint8Array(cells.tree.count);
  cut.elementOf.forEach((element, cell) => (isGone[cell] = Number(element !== OUTSIDE && !needed[element])));
  pieces.ofCell.forEach((parts, cell) => {
    for (const piece of parts)
      if (piece.host && !needed[piece.element])
        Object.assign(piece, { host: undefined, element: OUTSIDE, isRemote: true });
    isGone[cell] = Number(parts.some(({ isRemote }) => isRemote) && parts.every(({ host }) => !host));
  });
  isGone.forEach((gone, cell) => {
    if (!gone) return;
    cells.phase[cell] = VOID;
    cells.subcells.delete(cell);
  });
  pieces.cutFaces = pieces.cutFaces.filter(({ lower, upper }) => !isGone[lower] && !isGone[upper]);
  pieces.wholeFaces = pieces.wholeFaces.filter(({ face }) => !isGone[face.lower] && !isGone[face.upper]);
  return new CutElements(cells, cut.boundary, cut.stayWhole, pieces);
}

/** For each element that is not a whole cell, a number that differs if its pieces do. */
function shapesOf(cut?: CutElements): Map<number, number> {
  const shapes = new Map<number, number>();
  for (const { element, volume, lower, upper, phase } of cut?.irregularPieces() ?? []) {
    const shape = [...lower, ...upper].reduce(
      (sum, end, at) => sum + Math.sqrt(at + 2) * end,
      volume + phase,
    );
    shapes.set(element, (shapes.get(element) ?? 0) + shape);
  }
  return shapes;
}

/** Absent if some rank has made another element of a ghost than its owner has. `owners` has NOBODY for those that are not needed. */
export function layoutOf(world: World, { tree, cut }: Cells, owners: Int32Array): Layout | undefined {
  const shapes = shapesOf(cut);
  const elementsIn = (cell: number): number[] => {
    if (!cut || cell === OUTSIDE) return [cell];
    const pieces = cut.cells.subcells.has(cell) ? cut.pieces.ofCell.get(cell)! : undefined;
    return pieces?.flatMap((piece) => (piece.host === piece ? piece.element : [])) ?? [cut.elementOf[cell]];
  };
  const box = new Box();
  const ghosts = linksOf(owners, world.rank);
  const ask = (elements: Int32Array): Float64Array => {
    const questions = new Float64Array(QUESTION * elements.length);
    elements.forEach((element, index) => {
      const [cell, at] = [cut?.cell[element] ?? element, QUESTION * index];
      const { lower, width } = tree.box(cell, box);
      for (let axis = 0; axis < tree.grid.dimension; axis++)
        questions[at + axis] = lower[axis] + width[axis] / 2;
      questions[at + SHAPE] = shapes.get(element) ?? 0;
    });
    return questions;
  };
  const answer = (questions: Float64Array): Int32Array =>
    new Int32Array(questions.length / QUESTION).map((_, index) => {
      const at = QUESTION * index;
      const cell = tree.locate(questions.subarray(at, at + 3));
      return (
        elementsIn(cell).find((element) => (shapes.get(element) ?? 0) === questions[at + SHAPE]) ?? OUTSIDE
      );
    });
  const asked = world.trade(new Map(ghosts.map(({ peer, elements }) => [peer, ask(elements)])));
  const answers = world.trade(new Map(Array.from(asked, ([peer, questions]) => [peer, answer(questions)])));
  if (world.any([...answers.values()].some((found) => found.includes(OUTSIDE)))) return undefined;
  const indices = new Int32Array(owners.length);
  for (const { peer, elements } of ghosts)
    answers.get(peer)!.forEach((index, at) => (indices[elements[at]] = index));
  return new Layout(world, owners, (ghost) => indices[ghost]);
}
