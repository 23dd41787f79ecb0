import { orthonormalLegendre } from '../../basis/legendre.js';

/** Polynomials of total degree p, as on simplices, or of degree p along each axis. */
export interface ElementType {
  readonly tensor: boolean;
  readonly degree: number;
}

const MOST_DEGREE = 12;

/** The exponents of each mode, by rising total degree. */
function modesOf({ tensor, degree }: ElementType, dimension: number): number[][] {
  const total = (mode: number[]): number => mode.reduce((a, b) => a + b);
  const all = Array.from({ length: (degree + 1) ** dimension }, (_, index) =>
    Array.from({ length: dimension }, (__, axis) => Math.floor(index / (degree + 1) ** axis) % (degree + 1)),
  );
  return all.filter((mode) => tensor || total(mode) <= degree).sort((a, b) => total(a) - total(b));
}

/** The elements that have `size` unknowns. There may be two: 36 fits degree 5 on a square and 7 on a triangle. */
export function elementTypes(size: number, dimension: number): ElementType[] {
  const types: ElementType[] = [];
  for (let degree = 0; degree <= MOST_DEGREE; degree++) {
    if ([1, 2, 3].slice(0, dimension).reduce((count, k) => (count * (degree + k)) / k, 1) === size)
      types.push({ tensor: false, degree });
    else if ((degree + 1) ** dimension === size) types.push({ tensor: true, degree });
  }
  return types;
}

/** Rounded, so that congruent elements get identical blocks, which are then stored and multiplied once. */
const rounded = (t: number): number => Math.round(t * 2 ** 30) / 2 ** 30;

/** The Legendre modes of one type on boxes, each given as its lower and upper end along every axis. */
export class PolynomialModes {
  readonly modes: number[][];
  private readonly along: Float64Array[];

  constructor(
    readonly type: ElementType,
    private readonly dimension: number,
  ) {
    this.modes = modesOf(type, dimension);
    this.along = Array.from({ length: dimension }, () => new Float64Array(type.degree + 1));
  }

  /** Writes the modes of a box at `size` consecutive nodes, one column per mode. */
  atNodes(
    coordinates: readonly Float64Array[],
    first: number,
    size: number,
    box: Float64Array,
    values: Float64Array,
  ): void {
    const { modes, along, dimension } = this;
    for (let node = 0; node < size; node++) {
      for (let axis = 0; axis < dimension; axis++) {
        orthonormalLegendre(
          rounded(
            (coordinates[axis][first + node] - box[2 * axis]) / (box[2 * axis + 1] - box[2 * axis] || 1),
          ),
          along[axis],
        );
      }
      for (let mode = 0; mode < modes.length; mode++) {
        let value = 1;
        for (let axis = 0; axis < dimension; axis++) value *= along[axis][modes[mode][axis]];
        values[node + mode * size] = value;
      }
    }
  }

  /** Writes the modes of `outer` as combinations of those of `inner`, one column each. Both are of degree 1 or 0. */
  onPart(outer: Float64Array, inner: Float64Array, values: Float64Array): void {
    const { modes, dimension } = this;
    values.fill(1);
    for (let axis = 0; axis < dimension; axis++) {
      const length = outer[2 * axis + 1] - outer[2 * axis] || 1;
      const width = rounded((inner[2 * axis + 1] - inner[2 * axis]) / length);
      const shift = Math.sqrt(3) * (2 * rounded((inner[2 * axis] - outer[2 * axis]) / length) + width - 1);
      for (let j = 0, at = 0; j < modes.length; j++) {
        for (let i = 0; i < modes.length; i++)
          values[at++] *= modes[j][axis] === 0 ? 1 - modes[i][axis] : modes[i][axis] === 0 ? shift : width;
      }
    }
  }
}
