import type { Mesh } from '../../src/index.js';
import { agglomerate } from '../../src/mesh/agglomeration.js';
import { dataOf } from '../../src/mesh/mesh.js';
import type { Result } from '../model/messages.js';

/** The levels of h-multigrid. Coarse elements have no outlines, so they are given by their finest members. */
export function levelsOf(mesh: Mesh): Pick<Result, 'levels' | 'phases'> {
  const { tree, cut } = dataOf(mesh);
  let owners = new Int32Array(mesh.elementCount).map((_, element) => element);
  const levels = [{ count: owners.length, owners }];
  for (const { parent, count } of agglomerate(tree, cut)) {
    owners = owners.map((element) => parent[element]);
    levels.push({ count, owners });
  }
  return { levels, phases: cut && mesh.phaseCount > 1 ? Int32Array.from(cut.phase) : undefined };
}
