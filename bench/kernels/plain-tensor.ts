// Sum-factorised kernels as one would write them in JavaScript, on a periodic grid with made-up factors.
// As in the library's basis, an element's own block is diagonal and each neighbour's acts along one axis.
type Values = Float32Array | Float64Array;

export class PlainGrid {
  private readonly size: number;
  private readonly factor: Float64Array;
  private readonly diagonal: Float64Array;
  private readonly work: Float64Array[];

  constructor(
    private readonly dimension: number,
    private readonly order: number,
    private readonly cells: number,
  ) {
    this.size = order ** dimension;
    this.factor = new Float64Array(order * order).fill(0.25 / order);
    this.diagonal = new Float64Array(this.size).fill(2 * dimension);
    this.work = [0, 1].map(() => new Float64Array(this.size));
  }

  /** Adds the factor, applied along one axis of the element at `first`, to `target`. */
  private contract(axis: number, source: Values, first: number, target: Float64Array): void {
    const { order, size, factor } = this;
    let stride = 1;
    for (let lower = 0; lower < axis; lower++) stride *= order;
    for (let outer = 0; outer < size; outer += stride * order)
      for (let line = outer; line < outer + stride; line++)
        for (let i = 0; i < order; i++) {
          let sum = 0;
          for (let j = 0; j < order; j++) sum += factor[i * order + j] * source[first + line + j * stride];
          target[line + i * stride] += sum;
        }
  }

  private neighbours(x: Values, first: number): Float64Array {
    const sum = this.work[0].fill(0);
    for (let axis = 0, step = this.size; axis < this.dimension; axis++, step *= this.cells) {
      this.contract(axis, x, (first + step) % x.length, sum);
      this.contract(axis, x, (first - step + x.length) % x.length, sum);
    }
    return sum;
  }

  private alongAllAxes(source: Values, first: number): Float64Array {
    const { work, dimension } = this;
    this.contract(0, source, first, work[0].fill(0));
    for (let axis = 1; axis < dimension; axis++)
      this.contract(axis, work[(axis - 1) % 2], 0, work[axis % 2].fill(0));
    return work[(dimension - 1) % 2];
  }

  private parent(first: number): number {
    return ((first / this.size) >> this.dimension) * this.size;
  }

  sweep(b: Values, x: Values): void {
    for (let first = 0; first < x.length; first += this.size) {
      const sum = this.neighbours(x, first);
      for (let i = 0; i < this.size; i++) x[first + i] = (b[first + i] - sum[i]) / this.diagonal[i];
    }
  }

  product(x: Values, y: Values): void {
    for (let first = 0; first < x.length; first += this.size) {
      const sum = this.neighbours(x, first);
      for (let i = 0; i < this.size; i++) y[first + i] = this.diagonal[i] * x[first + i] + sum[i];
    }
  }

  restriction(fine: Values, coarse: Values): void {
    coarse.fill(0, 0, fine.length >> this.dimension);
    for (let first = 0; first < fine.length; first += this.size) {
      const part = this.alongAllAxes(fine, first);
      for (let i = 0, parent = this.parent(first); i < this.size; i++) coarse[parent + i] += part[i];
    }
  }

  interpolation(coarse: Values, fine: Values): void {
    for (let first = 0; first < fine.length; first += this.size)
      fine.set(this.alongAllAxes(coarse, this.parent(first)), first);
  }
}
