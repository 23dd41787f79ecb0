// One step of Algorithm 1 for assembled matrices. Each rank makes the coarse elements of its own fine ones, and fetches the rows
// of I for its ghosts. The usual products then give the coarse rows that it owns. Last, those move to their next owners.
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import type { Transfer } from '../../multigrid/terms.js';
import { Numbering, ownNumbering, type Layout } from '../layout.js';
import { NOBODY } from '../indices.js';
import { linksOf, Route } from '../route.js';
import { forEachColumn, packRows, RowCollector, type PackedRows } from './block-rows.js';

const same = (index: number): number => index;

/** An interpolation with the ghosts' rows too, and the layout of its columns, whose `numbering` it extends. */
export function withGhostRows(
  own: BlockMatrix,
  numbering: Numbering,
  fine: Layout,
): { interpolation: BlockMatrix; layout: Layout } {
  const { world, halo } = fine;
  const incoming = world.trade(
    new Map(halo.sends.map(({ peer, elements }) => [peer, packRows(own, elements, numbering)])),
  );
  for (const rows of incoming.values()) forEachColumn(rows, (name) => numbering.of(name));
  const layout = numbering.layout((name) => world.rankIn(name));
  const whole = new RowCollector(own, fine.count, layout.count).keep(
    (row) => (fine.owns[row] ? row : NOBODY),
    same,
  );
  for (const { peer, elements } of halo.receives)
    whole.add(
      incoming.get(peer)!,
      (index) => elements[index],
      (name) => numbering.of(name),
    );
  return { interpolation: whole.build(), layout };
}

export function padded(matrix: BlockMatrix, rows: number, columns = rows): BlockMatrix {
  return new RowCollector(matrix, rows, columns).keep(same, same).build();
}

/** `own` leads from the `count` coarse elements that a rank has made to the fine ones that it owns. This one gives their rows in full. */
export function widenedTransfer(
  own: Transfer,
  count: number,
  fine: Layout,
): { transfer: Transfer; layout: Layout } {
  const { interpolation, layout } = withGhostRows(own.interpolation, ownNumbering(fine.world, count), fine);
  const knownMass = (mass: BlockMatrix): BlockMatrix | undefined => {
    const known = own.knownMass?.(mass);
    return known && padded(known, layout.count);
  };
  return {
    transfer: {
      ...own,
      interpolation,
      restriction: padded(own.restriction, layout.count, fine.count),
      knownMass,
    },
    layout,
  };
}

/** What one rank sends another. `names` has the elements that it hands over, and after those the ones that will be its ghosts. */
interface Parcel {
  readonly names: Float64Array;
  readonly handed: number;
  readonly rows: readonly PackedRows[];
  /** The name and the next owner of each element that those rows read. */
  readonly owners: Map<number, number>;
}

export interface Moved {
  readonly layout: Layout;
  readonly matrices: BlockMatrix[];
  /** From the new layout to the elements that had rows before, which came first. */
  readonly back: Route;
}

/**
 * Gives each owned element to its `destination`, with its rows of the matrices. A row of Gᵀ M G needs the rows of G and M
 * beside it too, so those that are `wide` also go to the owners of their columns. Owned elements come first again.
 * If the matrices are only `shares`, the ghosts' rows go to their owners too, and are left there as further terms.
 */
export function moved(
  before: Layout,
  destination: Int32Array,
  matrices: readonly BlockMatrix[],
  wide: ReadonlySet<BlockMatrix> | 'shares',
): Moved {
  const { world, owned } = before;
  const { rank } = world;
  before.fillGhosts(destination);
  const handed = new Map(linksOf(destination.subarray(0, owned)).map((link) => [link.peer, link.elements]));
  const beside = new Map<number, Set<number>>();
  const add = (peer: number, row: number): unknown =>
    (beside.get(peer) ?? beside.set(peer, new Set()).get(peer)!).add(row);
  const isWide = (matrix: BlockMatrix): boolean => wide === 'shares' || wide.has(matrix);
  const withRows = wide === 'shares' && owned > 0 ? before.count : owned;
  for (let row = owned; row < withRows; row++) add(destination[row], row);
  for (const matrix of wide === 'shares' ? [] : wide) {
    matrix.forEachTerm((row, column) => {
      const peer = destination[column];
      if (row < owned && peer !== destination[row]) add(peer, row);
    });
  }
  const parcelFor = (peer: number): Parcel => {
    const given = handed.get(peer) ?? [];
    const all = [...given, ...(beside.get(peer) ?? [])];
    const owners = new Map(all.map((element) => [before.nameOf(element), destination[element]]));
    const rows = matrices.map((matrix) => {
      const { rowStart, terms } = matrix;
      const sent = isWide(matrix) ? all : given;
      for (const row of sent)
        for (const column of terms.column.subarray(rowStart[row], rowStart[row + 1]))
          owners.set(before.nameOf(column), destination[column]);
      return packRows(matrix, sent, before);
    });
    return {
      names: Float64Array.from(all, (element) => before.nameOf(element)),
      handed: given.length,
      rows,
      owners,
    };
  };
  const peers = [...new Set([...handed.keys(), ...beside.keys()])].filter((peer) => peer !== rank);
  const parcels = [...world.trade(new Map(peers.map((peer) => [peer, parcelFor(peer)]))).values()];

  const numbering = new Numbering(world, before.count);
  const owners: number[] = [];
  const place = (name: number, owner: number): number => {
    const element = numbering.of(name);
    owners[element] = owner;
    return element;
  };
  const placeOwn = (element: number): number => place(before.nameOf(element), destination[element]);
  for (const element of handed.get(rank) ?? []) placeOwn(element);
  for (const parcel of parcels) for (const name of parcel.names.subarray(0, parcel.handed)) place(name, rank);
  for (const parcel of parcels) parcel.owners.forEach((owner, name) => place(name, owner));
  const stays = (matrix: BlockMatrix, row: number): boolean =>
    row < withRows && (destination[row] === rank || (isWide(matrix) && beside.get(rank)?.has(row) === true));
  const places = new Int32Array(before.count).fill(NOBODY);
  for (const matrix of matrices) {
    matrix.forEachTerm((row, column) => {
      if (!stays(matrix, row)) return;
      if (places[row] === NOBODY) places[row] = placeOwn(row);
      if (places[column] === NOBODY) places[column] = placeOwn(column);
    });
  }
  const layout = numbering.layout((_, element) => owners[element]);

  const collected = matrices.map((matrix, index) => {
    const rows = new RowCollector(matrix, layout.count, layout.count);
    rows.keep(
      (row) => (stays(matrix, row) ? places[row] : NOBODY),
      (column) => places[column],
    );
    for (const parcel of parcels)
      rows.add(
        parcel.rows[index],
        (row) => numbering.of(parcel.names[row]),
        (name) => numbering.of(name),
      );
    return rows.build();
  });
  const links = linksOf(destination.subarray(0, withRows));
  const back = Route.asking(
    world,
    links,
    (element) => before.nameOf(element),
    (name) => numbering.of(name),
  );
  return { layout, matrices: collected, back };
}
