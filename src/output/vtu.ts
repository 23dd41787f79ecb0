import { InputError, type Solution } from '../index.js';
import { joinBytes } from './bytes.js';
import { lagrangeNodes } from './lagrange-nodes.js';
import { viewOf } from './view.js';

const LAGRANGE_QUADRILATERAL = 70;
const LAGRANGE_HEXAHEDRON = 72;
/** At 60 bytes a node, this keeps a file below the 2 GiB that every engine allows an array. */
const MAX_NODES = 2 ** 25;

type Numbers = Float64Array | Int32Array | Uint8Array;

/** A VTK unstructured grid of Lagrange cells, with `u` and `gradient` at the nodes and `phase` on the cells. */
export function toVtu(solution: Solution): Uint8Array<ArrayBuffer> {
  const view = viewOf(solution);
  const dimension = view.lower.length;
  const straight = lagrangeNodes(dimension, view.degree);
  // On a curved cell u is no longer of its own degree.
  const curved = lagrangeNodes(dimension, view.degree + 2);
  let count = 0;
  const cells = Array.from(view.tiles(), (tile) => {
    const nodes = tile.curved ? curved : straight;
    if ((count += nodes.length) > MAX_NODES)
      throw new InputError(
        'solution',
        `a VTU file holds at most ${MAX_NODES.toLocaleString('en-US')} nodes; write samples instead`,
      );
    return { tile, nodes, end: count };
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

  const appended: ArrayBufferView[] = [];
  const array = (name: string, values: Numbers, components: number = 1): string => {
    const type =
      values instanceof Float64Array ? 'Float64' : values instanceof Int32Array ? 'Int32' : 'UInt8';
    const offset = appended.reduce((sum, { byteLength }) => sum + byteLength, 0);
    appended.push(BigUint64Array.of(BigInt(values.byteLength)), values);
    return `<DataArray type="${type}" Name="${name}" NumberOfComponents="${components}" format="appended" offset="${offset}"/>`;
  };
  const connectivity = new Int32Array(count).map((_, node) => node);
  const offsets = Int32Array.from(cells, ({ end }) => end);
  const phases = Int32Array.from(cells, ({ tile }) => tile.phase);
  const types = new Uint8Array(cells.length).fill(
    dimension === 2 ? LAGRANGE_QUADRILATERAL : LAGRANGE_HEXAHEDRON,
  );
  const header = `<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="2.2" byte_order="LittleEndian" header_type="UInt64">
  <UnstructuredGrid>
    <Piece NumberOfPoints="${count}" NumberOfCells="${cells.length}">
      <PointData Scalars="u" Vectors="gradient">
        ${array('u', u)}
        ${array('gradient', gradient, 3)}
      </PointData>
      <CellData>
        ${array('phase', phases)}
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
