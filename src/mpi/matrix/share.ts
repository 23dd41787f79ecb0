// All that the core asks of a rank's part of another code's matrix.
import { UnionFind } from '../../collections/union-find.js';
import type { MatrixShare } from '../../solvers/matrix/sharing.js';
import { labelled } from '../components.js';
import { levelShare } from '../level-share.js';
import { groupLevels } from './group-levels.js';
import type { MatrixPart } from './part.js';
import { SharedPoints } from './points.js';

export function matrixShare(part: MatrixPart): MatrixShare {
  const { layout, blocks } = part;
  return {
    ...levelShare(layout),
    components(labels) {
      const sets = new UnionFind(labels.length);
      const members: number[] = [];
      labels.forEach((label, element) => sets.join((members[label] ??= element), element));
      return labelled(layout, sets, new Uint8Array(labels.length));
    },
    complete(x) {
      const unknowns = blocks.unknownAt
        .subarray(0, blocks.size * layout.owned)
        .filter((unknown) => unknown >= 0);
      const own = { unknowns, values: new Float64Array(unknowns).map((unknown) => x[unknown]) };
      for (const theirs of layout.world.gather(own))
        for (let at = 0; at < theirs.unknowns.length; at++) x[theirs.unknowns[at]] = theirs.values[at];
      return x;
    },
    points: (...given) => new SharedPoints(layout, ...given),
    groupLevels: (...given) => groupLevels(part, ...given),
  };
}
