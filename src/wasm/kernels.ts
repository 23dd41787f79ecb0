/** A byte offset into a heap. 0 stands for "none". */
export type Address = number;

/** The exports of assembly/index.ts, which documents them. Kernels over a range take it first. */
export interface Kernels {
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
  ): void;
  sumBlockProducts(
    begin: number,
    end: number,
    sums: Address,
    rows: number,
    columns: number,
    work: Address,
    workBytes: number,
    thread: number,
  ): void;
  inverseFactor(a: Address, n: number, c: Address, tolerance: number): number;
  invertBlocks(
    begin: number,
    end: number,
    blocks: Address,
    stride: number,
    n: number,
    tolerance: number,
    factorOnly: number,
    work: Address,
    thread: number,
  ): number;
  factorEnvelope(n: number, starts: Address, values: Address): number;
  solveEnvelope(n: number, starts: Address, values: Address, b: Address): void;
  multiply(
    begin: number,
    end: number,
    operator: Address,
    sign: number,
    x: Address,
    source: Address,
    target: Address,
  ): void;
  relax(
    begin: number,
    end: number,
    operator: Address,
    weight: number,
    flags: number,
    x: Address,
    b: Address,
    target: Address,
  ): void;
  relaxRuns(
    begin: number,
    end: number,
    shares: Address,
    operator: Address,
    weight: number,
    flags: number,
    x: Address,
    b: Address,
  ): void;
  clear(begin: number, end: number, bytesPerValue: number, x: Address): void;
  dot32(begin: number, end: number, z: Address, y: Address): number;
  dot64(begin: number, end: number, z: Address, y: Address): number;
  combine32(begin: number, end: number, alpha: number, z: Address, beta: number, y: Address): void;
  combine64(begin: number, end: number, alpha: number, z: Address, beta: number, y: Address): void;
  descend(begin: number, end: number, alpha: number, p: Address, q: Address, x: Address, r: Address): number;
  narrow(begin: number, end: number, scale: number, source: Address, floor: number, target: Address): void;
  copyBlock(
    source: Address,
    rows: number,
    columns: number,
    transposed: number,
    bytesPerValue: number,
    target: Address,
  ): number;
  scatterSigns(begin: number, end: number, x: Address, target: Address): void;
  weightedSquares(begin: number, end: number, weights: Address, size: number, x: Address): number;
  patternDot(begin: number, end: number, pattern: Address, size: number, x: Address): number;
  patternAdd(begin: number, end: number, scale: number, pattern: Address, size: number, x: Address): void;
}
