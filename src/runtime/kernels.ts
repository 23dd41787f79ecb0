/** A byte offset into a heap. 0 stands for "none". */
export type Address = number;

/** A kernel of assembly/setup/. It returns how far it got in its range. */
type SetupKernel<Arguments extends number[]> = (begin: number, end: number, ...rest: Arguments) => number;

interface SetupKernels {
  findSums: SetupKernel<[search: Address]>;
  planSums: SetupKernel<[plan: Address]>;
  placeSums: SetupKernel<[plan: Address, copyBorrowed: number, bytesPerValue: number]>;
  countLooseTerms: SetupKernel<[terms: Address, rowStart: Address]>;
  placeLooseTerms: SetupKernel<[terms: Address, result: Address]>;
  writeTerms: SetupKernel<[search: Address, result: Address]>;
  countReflected: SetupKernel<[matrix: Address, andSelf: number, blocks: Address, rowStart: Address]>;
  writeReflected: SetupKernel<[matrix: Address, andSelf: number, blocks: Address, result: Address]>;
  accumulate(words: Address, count: number): number;
  findStencils: SetupKernel<
    [matrix: Address, isSquare: number, table: Address, stencils: Address, bases: Address]
  >;
  listStencils: SetupKernel<[table: Address, result: Address]>;
  countStencilTerms: SetupKernel<[job: Address]>;
  writeStencils: SetupKernel<[job: Address]>;
  coarsenMoments: SetupKernel<[fine: Address, coarse: Address]>;
  copyDenseTerms: SetupKernel<[job: Address, stream: number]>;
  countColumns: SetupKernel<[matrix: Address, ends: Address, starts: Address]>;
  writeTransposed: SetupKernel<[matrix: Address, ends: Address, result: Address]>;
  sortByStrength: SetupKernel<[split: Address, share: number]>;
  enqueuePoints: SetupKernel<[split: Address]>;
  chooseCoarse: SetupKernel<[split: Address]>;
  numberCoarse: SetupKernel<[split: Address]>;
  interpolate: SetupKernel<
    [split: Address, result: Address, deficits: Address, places: Address, most: number]
  >;
  multiplySparse: SetupKernel<
    [left: Address, leaks: Address, right: Address, result: Address, places: Address]
  >;
  restrictLeaks: SetupKernel<
    [matrix: Address, leaks: Address, deficits: Address, p: Address, result: Address]
  >;
  compileScalarRows: SetupKernel<[matrix: Address, leaks: Address, scale: number, rows: Address]>;
  bisect: SetupKernel<[job: Address]>;
  readBlockRows: SetupKernel<[reader: Address]>;
  labelSets: SetupKernel<[parents: Address, weights: Address, labels: Address, count: Address]>;
  normTerms: SetupKernel<[matrix: Address, size: number, norms: Address]>;
  surveyRows: SetupKernel<[matrix: Address, size: number, diagonal: Address, parents: Address]>;
  joinTwins: SetupKernel<[merging: Address]>;
  injectPoints: SetupKernel<[merging: Address, result: Address, seen: Address]>;
  mergeRows: SetupKernel<[merging: Address, result: Address, leaks: Address, places: Address]>;
  findVertices: SetupKernel<[merging: Address, fits: Address, marks: Address, sources: Address]>;
  interpolateVertices: SetupKernel<
    [merging: Address, numbers: Address, sources: Address, result: Address, deficits: Address]
  >;
}

/** The exports of assembly/index.ts, which documents them. One that only `Heap.run` calls needs no signature here. */
export interface Kernels extends SetupKernels, Record<RangeKernel, (...all: number[]) => unknown> {
  setScratch(address: Address): void;
  gemm(
    m: number,
    n: number,
    k: number,
    scale: number,
    a: Address,
    aRow: number,
    aColumn: number,
    b: Address,
    bRow: number,
    bColumn: number,
    c: Address,
    cColumn: number,
  ): void;
  reduceRule(
    points: Address,
    count: number,
    stride: number,
    order: number,
    nodes: Address,
    rule: Address,
  ): number;
  addTransposed(begin: number, end: number, rows: Address, factor: number, x: Address, target: Address): void;
  factorEnvelope(n: number, starts: Address, values: Address): number;
  solveEnvelope(n: number, starts: Address, values: Address, b: Address): void;
  clearDeferred(begin: number, end: number, chunks: Address, rowBytes: number, x: Address): void;
  clear(begin: number, end: number, bytesPerValue: number, x: Address): void;
  sumOfMagnitudes(begin: number, end: number, x: Address): number;
  dot32(begin: number, end: number, z: Address, y: Address): number;
  dot64(begin: number, end: number, z: Address, y: Address): number;
  combine32(begin: number, end: number, alpha: number, z: Address, beta: number, y: Address): void;
  combine64(begin: number, end: number, alpha: number, z: Address, beta: number, y: Address): void;
  descend(begin: number, end: number, alpha: number, p: Address, q: Address, x: Address, r: Address): number;
  narrow(begin: number, end: number, scale: number, source: Address, floor: number, target: Address): void;
  scatterSigns(begin: number, end: number, seed: number, x: Address, target: Address): void;
  weightedSquares(begin: number, end: number, weights: Address, size: number, x: Address): number;
  patternDot(begin: number, end: number, pattern: Address, size: number, x: Address): number;
  patternAdd(begin: number, end: number, scale: number, pattern: Address, size: number, x: Address): void;
}

/** The kernels that threads can share. Their first two arguments are a range. */
export const RANGE_KERNELS = [
  'sumBlockProducts',
  'invertBlocks',
  'integrateBlocks',
  'orthonormalise',
  'multiply',
  'relax',
  'relaxChunks',
  'multiplyPointwise',
  'relaxPointwiseChunks',
  'assembleLinear',
  'multiplyLinear',
  'relaxLinearChunks',
  'multiplyCellwise',
  'relaxCellwiseChunks',
  'runScalar',
  'multiplyPattern',
  'clearDeferred',
  'clear',
  'sumOfMagnitudes',
  'dot32',
  'dot64',
  'combine32',
  'combine64',
  'descend',
  'multiplyEntries',
  'narrow',
  'scatterSigns',
  'weightedSquares',
  'patternDot',
  'patternAdd',
] as const;

export type RangeKernel = (typeof RANGE_KERNELS)[number];

/** Those that compute no sum return nothing. */
export function rangeKernel(kernels: Kernels, name: RangeKernel): (...all: number[]) => number | undefined {
  return (kernels as Record<RangeKernel, (...all: number[]) => number | undefined>)[name];
}
