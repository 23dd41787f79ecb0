// For each reader: how to make a spoilt input, and how to read it.
import { gzipSync } from 'node:zlib';
import { ConvergenceError, createMesh, InputError, solvePoisson } from '../../src/index.js';
import { readColumns, readImage, readMatrix, readProblemFile, readVector } from '../../src/io/index.js';
import { cellsOf } from '../../src/io/problem-file.js';
import { crc32 } from '../../src/output/picture/encode-png.js';
import { doubles, integers, npz, SPARSE_LAYOUTS, streamedNpz } from '../io/binary-files.js';
import { imageBytes, READABLE } from '../io/image-files.js';
import { petscBytes, REAL_PETSC_FILES } from '../io/petsc-files.js';
import { AMBIGUOUS_VECTORS, MATRICES, PLAIN_VECTORS } from '../io/text-files.js';
import { mutateBytes, mutateNpy, mutateText } from './mutate.js';
import type { Random } from './random.js';

export interface Target {
  make(random: Random): string | Uint8Array;
  read(path: string, random: Random): Promise<unknown>;
}

const MATRIX_MARKET = [
  'matrix coordinate real general\n% note\n4 4 3\n1 1 2.5\n4 2 -1e-3\n1 1 1D0\n',
  'matrix coordinate integer symmetric\n4 4 3\n1 1 2\n3 1 -1\n4 4 2\n',
  'matrix coordinate pattern skew-symmetric\n4 4 2\n2 1\n4 3\n',
  'matrix array real general\n4 2\n1 2 3\n4\n5\n6\n7\n8\n',
  'matrix array real symmetric\n2 2\n1\n2\n3\n',
  'vector coordinate real general\n4 2\n1 1.5\n3 2.5\n',
].map((text) => `%%MatrixMarket ${text}`);
const TABLES = [PLAIN_VECTORS, AMBIGUOUS_VECTORS, MATRICES].flatMap((files) => Object.values(files));
const NPY = [doubles([1, 2, 3, 4]), doubles([1, 2, 3, 4, 5, 6, 7, 8], [4, 2]), integers([7], [])];
const NPZ = [...Object.values(SPARSE_LAYOUTS), { arr_0: NPY[1] }];

const EXPRESSIONS = [
  '2*pi^2*sin(pi*x)*cos(y)',
  'x < 0.5 && y >= 0.25 ? -x**2 : exp(-y) / 3',
  'max(hypot(x - 0.5, y), mod(x, 0.3), 1e-3) - sqrt(abs(log(2 + z)))',
];

const PROBLEMS = [
  {
    mesh: { cells: [2, 2], lower: [0, '-pi'], upper: [1, 2], periodic: [false, true] },
    problem: {
      degree: 2,
      reaction: 0.5,
      source: 'x*y',
      boundary: { xMin: { robin: { alpha: 1 } }, default: { neumann: 'nx' } },
    },
    solver: {
      method: 'multigrid',
      hierarchy: [2, 1],
      tolerance: 1e-8,
      sweeps: 2,
      relaxation: 0.7,
      cycle: 'W',
    },
    exact: 'x',
  },
  {
    mesh: { cells: [2, 3], domain: 'x + y - 1.7', interfaces: ['x - 0.4'] },
    problem: {
      degree: 1,
      coefficient: [1, '2*5'],
      jump: { value: 1, flux: 'ny' },
      boundary: { dirichlet: 0 },
    },
    solver: { preset: 'paper', initialGuess: 1, incompatible: 'project', precision: 'double' },
  },
  {
    mesh: { cells: [2, 1, 2], size: 0.5 },
    problem: { degree: 1, source: 1, scheme: 'sip', penalty: { interior: 8, dirichlet: 9 } },
    solver: { method: 'cg', coarsening: 'primal', smoother: 'jacobi', maxIterations: 9 },
  },
].map((file) => JSON.stringify(file, null, 1));

const spoil = (texts: readonly string[], random: Random) => mutateText(random.pick(texts), texts, random);

function spoilText(texts: readonly string[], random: Random) {
  const text = spoil(texts, random);
  return random.oneIn(20)
    ? mutateBytes(Buffer.from(text, random.pick(['utf8', 'utf16le'] as const)), random)
    : text;
}

function spoilNpz(random: Random) {
  const arrays = { ...random.pick(NPZ) };
  const zipped = () =>
    random.oneIn(2) ? npz(arrays, random.pick([0, 6] as const)) : streamedNpz(arrays, random.oneIn(2));
  if (random.oneIn(3)) return mutateBytes(zipped(), random);
  // Spoilt before it is zipped, an array passes the checksum.
  const name = random.pick(Object.keys(arrays));
  if (random.oneIn(10)) delete arrays[name];
  else if (random.oneIn(4)) arrays[name] = random.pick(Object.values(random.pick(NPZ)));
  else arrays[name] = mutateNpy(arrays[name], random);
  return zipped();
}

function spoilGzip(random: Random) {
  if (random.oneIn(2))
    return gzipSync(TARGETS[random.pick(['Matrix Market', 'tables', 'npy', 'npz', 'PETSc'])].make(random));
  return mutateBytes(gzipSync(random.pick([...MATRIX_MARKET, ...NPY, npz(NPZ[0])])), random);
}

const pickImage = (extension: string, random: Random) =>
  imageBytes(random.pick(READABLE.filter((name) => name.endsWith(extension))));

/** Half the time it puts the checksums right again, to reach the checks behind them. */
function spoilPng(random: Random) {
  const bytes = mutateBytes(pickImage('.png', random), random);
  if (random.oneIn(2)) return bytes;
  for (let start = 8, end; start + 12 <= bytes.length; start = end + 4) {
    end = start + 8 + bytes.readUInt32BE(start);
    if (end + 4 <= bytes.length) bytes.writeUInt32BE(crc32(bytes.subarray(start + 4, end)) >>> 0, end);
  }
  return bytes;
}

function readArray(path: string, random: Random) {
  const length = random.pick([undefined, 4, 4, 2]);
  return random.pick([
    () => readMatrix(path),
    () => readColumns(path, length),
    () => readVector(path, length),
  ])();
}

/** Goes on to solve, where the file has not come to ask for much work. */
async function readAndSolve(path: string) {
  const { mesh, problem, solver, locate } = await readProblemFile(path);
  const cells = cellsOf(mesh);
  const longestSide = Math.max(
    ...cells.map((_, axis) => (mesh.upper?.[axis] ?? 1) - (mesh.lower?.[axis] ?? 0)),
  );
  const staysCoarse =
    mesh.size === undefined || (typeof mesh.size === 'number' && mesh.size >= longestSide / 4);
  const isCutIn3d = cells.length === 3 && (mesh.domain ?? mesh.interfaces) !== undefined;
  if (Math.max(...cells, problem.degree, solver.sweeps ?? 1) > 4 || !staysCoarse || isCutIn3d) return;
  try {
    solvePoisson(createMesh(mesh), problem, {
      ...solver,
      maxIterations: Math.min(solver.maxIterations ?? 20, 20),
    });
  } catch (error) {
    if (!(error instanceof ConvergenceError)) throw error instanceof InputError ? locate(error) : error;
  }
}

export const TARGETS: Record<string, Target> = {
  'Matrix Market': { make: (random) => spoilText(MATRIX_MARKET, random), read: readArray },
  tables: { make: (random) => spoilText(TABLES, random), read: readArray },
  npy: { make: (random) => mutateNpy(random.pick(NPY), random), read: readArray },
  npz: { make: spoilNpz, read: readArray },
  PETSc: {
    make: (random) => mutateBytes(petscBytes(random.pick(REAL_PETSC_FILES)), random),
    read: readArray,
  },
  gzip: { make: spoilGzip, read: readArray },
  TIFF: { make: (random) => mutateBytes(pickImage('.tif', random), random), read: readImage },
  PNG: { make: spoilPng, read: readImage },
  'npy images': { make: (random) => mutateNpy(pickImage('.npy', random), random), read: readImage },
  'problem files': { make: (random) => spoilText(PROBLEMS, random), read: readAndSolve },
  expressions: {
    make: (random) =>
      JSON.stringify({ mesh: { cells: [1, 1] }, problem: { degree: 1, source: spoil(EXPRESSIONS, random) } }),
    read: readAndSolve,
  },
};
