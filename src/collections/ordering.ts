/** Neighbours of vertex v are neighbours[start[v] … start[v + 1]). */
export interface Graph {
  start: Int32Array;
  neighbours: Int32Array;
}

/** Appends the vertices that `root` reaches and `stamp` has not marked, nearest first. Returns the new length. */
function breadthFirst(
  { start, neighbours }: Graph,
  root: number,
  marks: Uint8Array,
  stamp: number,
  order: Int32Array,
  length: number,
): number {
  marks[root] = stamp;
  order[length] = root;
  for (let next = length++; next < length; next++) {
    for (let at = start[order[next]]; at < start[order[next] + 1]; at++) {
      if (marks[neighbours[at]] === stamp) continue;
      marks[neighbours[at]] = stamp;
      order[length++] = neighbours[at];
    }
  }
  return length;
}

/** Reverse breadth-first order from a far vertex of each component (Cuthill–McKee), which narrows the envelope. */
export function envelopeOrder(graph: Graph): Int32Array {
  const order = new Int32Array(graph.start.length - 1);
  const marks = new Uint8Array(order.length);
  for (let root = 0, length = 0; root < order.length; root++) {
    if (marks[root] !== 0) continue;
    const far = order[breadthFirst(graph, root, marks, 1, order, length) - 1];
    length = breadthFirst(graph, far, marks, 2, order, length);
  }
  return order.reverse();
}
