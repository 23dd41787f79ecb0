import { createMesh, InputError, type Mesh, type MeshOptions } from '../../src/index.js';
import { MAX_INTERFACES, mostCells } from '../model/limits.js';

/** `createMesh` within the playground's limits, refusing before the work is done. */
export function createBoundedMesh(options: MeshOptions, degree: number): Mesh {
  const { cells, size, domain, interfaces = [] } = options;
  if (interfaces.length > MAX_INTERFACES)
    throw new InputError('mesh.interfaces', `the playground takes at most ${MAX_INTERFACES} interfaces`);
  const dimension = cells.length;
  const isCut = domain !== undefined || interfaces.length > 0;
  const most = mostCells(dimension, degree, isCut ? 'cut' : size === undefined ? 'uniform' : 'refined');
  const tooLarge = (argument: string, limit: string): InputError =>
    new InputError(argument, `the playground's limit for this degree and kind of mesh is ${limit}`);

  const roots = cells[0] ** dimension;
  if (roots > most)
    throw tooLarge('mesh.cells', `${Math.floor(most ** (1 / dimension) + 1e-9)} cells per side`);
  if (size === undefined) return createMesh(options);

  // Refinement asks once about each node of the tree, and a split adds 2^d nodes but only 2^d − 1 cells.
  let questionsLeft = roots + (most - roots) / (1 - 2 ** -dimension);
  return createMesh({
    ...options,
    size(x, y, z) {
      if (--questionsLeft < 0) throw tooLarge('mesh.size', `${most} cells`);
      return typeof size === 'number' ? size : size(x, y, z);
    },
  });
}
