// Writes the hanging faces of pointwise cells for assembly/pointwise-faces.ts.
import { smallMatrix, transposed, type SmallMatrix } from '../../dense/small-matrix.js';
import type { DenseArena } from '../../runtime/dense-arena.js';
import type { Address } from '../../runtime/kernels.js';
import { Contact, HANGING } from '../../runtime/layouts.generated.js';
import { writeRecord } from '../../runtime/records.js';
import type { LineBasis, PointwiseCells } from './cells.js';

function writeLineBasis(arena: DenseArena, { atLower, atUpper: r, derivative }: LineBasis): Address {
  const n = r.length;
  const rowsOfF = (dirichlet: number): Float64Array =>
    smallMatrix(n, n, (j, i) => derivative.values[i + j * n] - dirichlet * r[i] * r[j]).values;
  return arena.store(Float64Array.of(...atLower, ...r, ...rowsOfF(0), ...rowsOfF(1)));
}

/** The fields of the Cells record that say what lies beyond each side. */
export function writeContacts(
  arena: DenseArena,
  { neighbours, hanging, basis }: PointwiseCells,
): Record<'neighbours' | 'contacts' | 'lineBasis', Address> {
  const { heap } = arena;
  const stored = new Map<SmallMatrix, Address>();
  const addressOf = (matrix: SmallMatrix): Address =>
    stored.get(matrix) ??
    stored
      .set(matrix, arena.store(Float64Array.of(...matrix.values, ...transposed(matrix).values)))
      .get(matrix)!;
  let count = 0;
  for (const list of hanging.values()) count += list.length;
  const fields = {
    neighbours: arena.store(neighbours),
    contacts: arena.allocate(Contact.BYTES * count),
    lineBasis: writeLineBasis(arena, basis),
  };
  let index = 0;
  hanging.forEach((list, side) => {
    heap.i32[fields.neighbours / 4 + side] = HANGING - index;
    for (const contact of list) {
      const [first, second = 0] = contact.restrictions.map(addressOf);
      const record = writeRecord(heap, fields.contacts + Contact.BYTES * index++, Contact, {
        neighbour: contact.neighbour,
        isLarger: Number(contact.isLarger),
        hasDirichletAbove: Number(contact.hasDirichletAbove),
        isLast: Number(contact === list.at(-1)),
        first,
        second,
      });
      heap.f64[(record + Contact.penalty) / 8] = contact.penalty;
      heap.f64[(record + Contact.share) / 8] = contact.share;
    }
  });
  return fields;
}

/** Visits the cells that a row reads across hanging faces: those beyond, and all below a cell above. */
export function forEachHangingRead(
  { hanging, dimension }: PointwiseCells,
  visit: (row: number, column: number) => void,
): void {
  hanging.forEach((list, side) => {
    const row = Math.floor(side / (2 * dimension));
    for (const { neighbour, isLarger } of list) {
      visit(row, neighbour);
      const below =
        isLarger && side % 2 === 1
          ? hanging.get(2 * dimension * neighbour + (side % (2 * dimension)) - 1)!
          : [];
      for (const other of below) visit(row, other.neighbour);
    }
  });
}
