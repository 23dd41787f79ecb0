import { InputError, type Solution } from '../index.js';
import { joinBytes } from './bytes.js';
import { lagrangeNodes } from './lagrange-nodes.js';
import { viewOf, type View } from './view.js';

const LAGRANGE_QUADRILATERAL = 70;
const LAGRANGE_HEXAHEDRON = 72;
/** At 60 bytes a node, this keeps a file below the 2 GiB that every engine allows an array. */
const MAX_NODES = 2 ** 25;
/** On a curved cell u is no longer of its own degree. */
const EXTRA_DEGREE = 2;

type TileCounts = ReturnType<View['countTiles']>;

export function fitsVtu({ straight, curved }: TileCounts, dimension: number, degree: number): boolean {
  return (
    straight * (degree + 1) ** dimension + curved * (degree + EXTRA_DEGREE + 1) ** dimension <= MAX_NODES
  );
}

/** @throws InputError */
export function checkVtuSize(tiles: TileCounts, dimension: number, degree: number, ranks: number = 1): void {
  if (!fitsVtu(tiles, dimension, degree))
    throw new InputError(
      'solution',
      `a VTU file holds at most ${MAX_NODES.toLocaleString('en-US')} nodes; ${ranks > 1 ? 'use more ranks, or ' : ''}write samples instead`,
    );
}

type Numbers = Float64Array | Int32Array | Uint8Array;

/**
 * A VTK unstructured grid of Lagrange cells, with `u` and `gradient` at the nodes and on the cells `phase` and any `error`.
 * Under MPI it holds this rank's cells.
 */
export function toVtu(solution: Solution): Uint8Array<ArrayBuffer> {
  const view = viewOf(solution);
  const dimension = view.lower.length;
  checkVtuSize(view.countTiles(), dimension, view.degree, view.ranks.size);
  const straight = lagrangeNodes(dimension, view.degree);
  const curved = lagrangeNodes(dimension, view.degree + EXTRA_DEGREE);
  let count = 0;
  const cells = Array.from(view.tiles(), (tile) => {
    const nodes = tile.curved ? curved : straight;
    return { tile, nodes, end: (count += nodes.length) };
  });

  // Cells share no nodes, so that jumps stay sharp.
  const [points, u, gradient] = [3, 1, 3].map((components) => new Float64Array(components * count));
  let at = 0;
  for (const { tile, nodes } of cells) {
    for (const node of nodes) {
      const found = tile.evaluate(node);
      points.set(found.position, 3 * at);
      gradient.set(found.gradient, 3 * at);
      u[at++] = found.u;
    }
  }

  const connectivity = new Int32Array(count).map((_, node) => node);
  const offsets = Int32Array.from(cells, ({ end }) => end);
  const phases = Int32Array.from(cells, ({ tile }) => tile.phase);
  const errors = view.hasEstimate ? [Float64Array.from(cells, ({ tile }) => tile.error!)] : [];
  const types = new Uint8Array(cells.length).fill(
    dimension === 2 ? LAGRANGE_QUADRILATERAL : LAGRANGE_HEXAHEDRON,
  );
  // The data lie in the reverse order of their tags. meshio rewrites the offsets one by one as it reads, and would
  // otherwise take an offset that it has rewritten for a later one that happens to be equal.
  const stored: Numbers[] = [types, offsets, connectivity, points, ...errors, phases, gradient, u];
  const appended = stored.flatMap((values) => [BigUint64Array.of(BigInt(values.byteLength)), values]);
  const array = (name: string, values: Numbers, components: number = 1): string => {
    const type =
      values instanceof Float64Array ? 'Float64' : values instanceof Int32Array ? 'Int32' : 'UInt8';
    const before = appended.slice(0, 2 * stored.indexOf(values));
    const offset = before.reduce((sum, { byteLength }) => sum + byteLength, 0);
    // Given a count of 1, meshio makes a matrix of one column.
    const shape = components > 1 ? ` NumberOfComponents="${components}"` : '';
    return `<DataArray type="${type}" Name="${name}"${shape} format="appended" offset="${offset}"/>`;
  };
  // meshio reads no version above 1.0.
  const header = `<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
  <UnstructuredGrid>
    <Piece NumberOfPoints="${count}" NumberOfCells="${cells.length}">
      <PointData Scalars="u" Vectors="gradient">
        ${array('u', u)}
        ${array('gradient', gradient, 3)}
      </PointData>
      <CellData>
        ${[array('phase', phases), ...errors.map((values) => array('error', values))].join('\n        ')}
      </CellData>
      <Points>
        ${array('Points', points, 3)}
      </Points>
      <Cells>
        ${array('connectivity', connectivity)}
        ${array('offsets', offsets)}
        ${array('types', types)}
      </Cells>
    </Piece>
  </UnstructuredGrid>
  <AppendedData encoding="raw">
_`;
  return joinBytes([header, ...appended, '\n  </AppendedData>\n</VTKFile>\n']);
}
