// A link starts a solve as soon as it is opened, so it may ask only for what a browser tab can bear.

export const MAX_TEXT_LENGTH = 2000;
export const MAX_INTERFACES = 4;
export const MAX_ITERATIONS = 100;

const MAX_UNKNOWNS = 2 ** 20;
/** Cut and refined meshes store dense blocks, of (p + 1)^2d entries each. */
const MAX_DIAGONAL_ENTRIES = 2 ** 23;
/** In 3D, the quadrature of cut cells costs more than the solve. */
const MAX_CUT_CELLS_3D = 16 ** 3;

export type MeshKind = 'uniform' | 'refined' | 'cut';

export function mostCells(dimension: number, degree: number, kind: MeshKind): number {
  const block = (degree + 1) ** dimension;
  const limits = [MAX_UNKNOWNS / block];
  if (kind !== 'uniform') limits.push(MAX_DIAGONAL_ENTRIES / block ** 2);
  if (kind === 'cut' && dimension === 3) limits.push(MAX_CUT_CELLS_3D);
  return Math.floor(Math.min(...limits));
}
