// A link starts a solve as soon as it is opened, so it may ask only for what a browser tab can bear.
import { InputError } from '../../src/errors.js';
import { cellsOf, type ProblemFile } from '../../src/io/problem-file.js';

export const MAX_FILE_LENGTH = 100_000;

const MAX_UNKNOWNS = 2 ** 21;
/** In 3D the cut cells, about 6 n² of n³, have dense blocks of (p + 1)⁶ entries each. */
const MAX_DENSE_ENTRIES = 2 ** 24;

/** The same file, with a refusal or a cap on all that would be too large. */
export function withinLimits(file: ProblemFile): ProblemFile {
  const { mesh, problem, adapt } = file;
  const cells = cellsOf(mesh);
  const { size, domain, interfaces = [], patches } = mesh;
  const block = (problem.degree + 1) ** cells.length;
  const isCutSolid = cells.length === 3 && (domain ?? patches ?? interfaces[0]) !== undefined;
  const most = Math.floor(
    Math.min(MAX_UNKNOWNS / block, isCutSolid ? (MAX_DENSE_ENTRIES / (6 * block ** 2)) ** 1.5 : Infinity),
  );
  const tooLarge = (argument: string): InputError =>
    new InputError(
      argument,
      `the playground takes ${most.toLocaleString('en')} cells at this degree; the command takes more`,
    );
  const roots = cells.reduce((a, b) => a * b);
  if (roots > most) throw tooLarge(mesh.cells ? 'mesh.cells' : 'mesh.image');
  // Only a function lets refinement be stopped from outside.
  if (typeof size === 'object')
    throw new InputError(
      'mesh.size',
      'the playground takes a number or an expression; the command takes images too',
    );

  // Refinement asks once about each node of the tree, and a split adds 2^d nodes but only 2^d − 1 cells.
  let questionsLeft = roots + (most - roots) / (1 - 2 ** -cells.length);
  const boundedSize = (x: number, y: number, z: number): number => {
    if (--questionsLeft < 0) throw tooLarge('mesh.size');
    return typeof size === 'number' ? size : size!(x, y, z);
  };
  return {
    ...file,
    mesh: { ...mesh, size: size === undefined ? undefined : boundedSize },
    adapt: adapt && { ...adapt, maxUnknowns: Math.min(adapt.maxUnknowns ?? Infinity, most * block) },
  };
}
