// VTK lists the nodes of a Lagrange cell by corners, edges, faces and interior. Each of these is written here with a
// character per axis: 0 and 1 for the ends, and * for the nodes between them.
const QUADRILATERAL = ['00 10 11 01', '*0 1* *1 0*', '**'];
const HEXAHEDRON = [
  '000 100 110 010 001 101 111 011',
  // This is for version 1.0 of the file format. From 2.1 on, the last two edges are the other way round.
  '*00 1*0 *10 0*0 *01 1*1 *11 0*1 00* 10* 01* 11*',
  '0** 1** *0* *1* **0 **1',
  '***',
];

/** The equally spaced nodes on the unit square or cube, in VTK's order. */
export function lagrangeNodes(dimension: number, degree: number): number[][] {
  const between = Array.from({ length: degree - 1 }, (_, index) => (index + 1) / degree);
  const extend = (nodes: number[][], mark: string): number[][] =>
    (mark === '*' ? between : [Number(mark)]).flatMap((t) => nodes.map((node) => [...node, t]));
  return (dimension === 2 ? QUADRILATERAL : HEXAHEDRON)
    .flatMap((group) => group.split(' '))
    .flatMap((marks) => [...marks].reduce(extend, [[]]));
}
