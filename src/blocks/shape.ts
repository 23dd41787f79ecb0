/** Counts of block rows and columns, and the size of a block. */
export interface Shape {
  readonly rows: number;
  readonly columns: number;
  readonly rowSize: number;
  readonly columnSize: number;
}

export function squareShape(elements: number, size: number): Shape {
  return { rows: elements, columns: elements, rowSize: size, columnSize: size };
}
