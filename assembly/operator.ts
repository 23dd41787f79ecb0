// The layout of a compiled operator, which setup/write-stencils.ts and src/backends/stencil/operator.ts write.

export const enum Kind {
  RankOneX,
  RankOneY,
  RankOneZ,
  /** A table of entries, in padded lines. */
  Diagonal,
  /** One 1D matrix per axis, or none for the identity. */
  Kronecker,
  /** Its entries, and the numbers of its rows and columns. */
  Dense,
  DenseTransposed,
  /** The same, with a record of factored-blocks.ts in place of the entries. */
  Factored,
  FactoredTransposed,
  /** Rank one along an axis, and then one 1D matrix for each of the others. */
  FaceX,
  FaceY,
  FaceZ,
}

/** scale · block, applied to the element at the row's base column plus `offset`. */
@unmanaged export class Term {
  scale: f64;
  kind: Kind;
  offset: i32;
  x: usize;
  y: usize;
  z: usize;
  /** While it is written: where a dense block's entries are to go. */
  stream: i32;
}

export const TERM_BYTES: usize = 32;

/** The terms of a block row, shared by all rows alike: lower, then upper, then the diagonal block that sweeps invert. */
@unmanaged export class Stencil {
  terms: usize;
  lowerEnd: usize;
  upperEnd: usize;
  end: usize;
  hasDense: i32;
  /** The diagonal block's inverse: one Dense or Diagonal term, or the three terms of a fast diagonalisation. */
  inverse: Term;
  /** Whether star-rows.ts can apply it. */
  isStar: i32;
  unused: i32;
}

@unmanaged export class Row {
  /** In bytes from its line's stencils, and in elements from its line's base. */
  stencil: usize;
  base: i32;
}

/** Consecutive rows. All lines share one list of Row records. */
@unmanaged export class Line {
  /** Where that list would start if it counted from the operator's first row. */
  rows: usize;
  stencils: usize;
  base: i32;
  unused: i32;
}

@unmanaged export class Operator {
  lines: usize;
  lineLength: i32;
  rowSize: i32;
  columnSize: i32;
  /** Points per axis of the row and column elements, and the larger of the two; 0 if every block is dense. */
  rowOrder: i32;
  columnOrder: i32;
  order: i32;
  dimension: i32;
  bytesPerValue: i32;
  /** Whether any term is DenseTransposed. */
  hasTransposed: i32;
}

@inline export function rowAt(rows: usize, index: i32): Row {
  return changetype<Row>(rows + (<usize>index << 3));
}

/** Flags of a sweep. From zero, the upper terms and the old value are known to vanish. */
@inline export const BACKWARD = 1;
@inline export const FROM_ZERO = 2;
/** In place of those flags: a product. */
@inline export const MULTIPLY = -1;
