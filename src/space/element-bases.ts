// On a cut element the polynomials of its bounding box are nearly dependent, so each such element gets an
// orthonormal basis of its own. Forms are assembled in the box's basis and then transformed.
import type { BlockMatrix } from '../blocks/block-matrix.js';
import { MatrixBuilder } from '../blocks/matrix-builder.js';
import { denseAddress, type Block, type BlockStore } from '../blocks/block-store.js';
import { identity, transposed } from '../dense/small-matrix.js';
import { sumOfProducts, tripleProduct } from '../blocks/spmm.js';
import { Box } from '../mesh/grid.js';
import type { Space } from './space.js';

/** A mode is dropped if the modes before it reproduce it on the element to the square root of this. */
const DEPENDENCE = 1e-12;

interface OwnBasis {
  readonly volume: number;
  /** The modes that were dropped. Their coefficients stay zero. */
  readonly dropped: number[];
}

/** The Legendre modes by total degree, so that it is the highest that are dropped. */
export function gradedOrder({ size, axes, basis: { order } }: Space): number[] {
  const degree = (mode: number): number =>
    axes.reduce((sum, axis) => sum + (Math.floor(mode / order ** axis) % order), 0);
  return Array.from({ length: size }, (_, mode) => mode).sort((a, b) => degree(a) - degree(b));
}

/** The bases of a space's elements, in each of which M is the element's volume times the identity. */
export class ElementBases {
  readonly own = new Map<number, OwnBasis>();
  /** C, from coefficients to those of the box; and P, with P C = identity. Absent if all elements are boxes. */
  readonly toBox?: BlockMatrix;
  readonly fromBox?: BlockMatrix;
  private readonly box = new Box();
  private unit?: Block;
  private volumes?: Float64Array;

  /** `gram` holds ∫ u v in the box's basis, for the elements that need a basis of their own. */
  constructor(
    readonly store: BlockStore,
    readonly space: Space,
    gram?: BlockMatrix,
  ) {
    if (!gram || gram.terms.length === 0) return;
    const { rotation } = space.basis;
    const [toLegendre, fromLegendre] = [rotation, transposed(rotation)].map((matrix) => {
      const { block, scale } = store.kronecker(space.perAxis(matrix));
      const builder = new MatrixBuilder(store, space.shape);
      for (let element = 0; element < space.shape.rows; element++) {
        if (gram.rowStart[element + 1] > gram.rowStart[element]) builder.add(element, element, block, scale);
      }
      return builder.build();
    });
    const onBoxes = this.diagonal((builder, element) =>
      builder.add(
        element,
        element,
        this.identity,
        Number(gram.rowStart[element + 1] === gram.rowStart[element]),
      ),
    );
    const { heap } = store;
    [this.toBox, this.fromBox] = heap.scope(() => {
      const [c, p] = heap.scope(() =>
        this.orthonormalise(tripleProduct(toLegendre, gram, fromLegendre, { dense: true })),
      );
      return [
        sumOfProducts([{ left: fromLegendre, right: c }, { left: onBoxes }]),
        sumOfProducts([{ left: p, right: toLegendre }, { left: onBoxes }]),
      ];
    });
  }

  get holds(): unknown {
    return [this.toBox, this.fromBox];
  }

  get identity(): Block {
    return (this.unit ??= this.store.kronecker(this.space.perAxis(identity(this.space.basis.order))).block);
  }

  volume(element: number): number {
    const { elements, grid, isUniform } = this.space;
    if (isUniform) return elements.box(0, this.box).measure(grid);
    this.volumes ??= new Float64Array(elements.count).map(
      (_, other) => this.own.get(other)?.volume ?? elements.box(other, this.box).measure(grid),
    );
    return this.volumes[element];
  }

  /** A block-diagonal matrix, row by row. */
  diagonal(fill: (builder: MatrixBuilder, element: number) => void): BlockMatrix {
    const builder = new MatrixBuilder(this.store, this.space.shape, this.space.elements.count);
    for (let element = 0; element < this.space.elements.count; element++) fill(builder, element);
    return builder.build();
  }

  mass(): BlockMatrix {
    return this.diagonal((builder, element) =>
      builder.add(element, element, this.identity, this.volume(element)),
    );
  }

  get inverseMass(): BlockMatrix {
    return this.diagonal((builder, element) =>
      builder.add(element, element, this.identity, 1 / this.volume(element)),
    );
  }

  /** Cᵀ X C, for a form X that was collected in the boxes' bases. */
  transformed(form: MatrixBuilder, symmetric: boolean): BlockMatrix {
    const { toBox } = this;
    if (!toBox) return form.build();
    return this.store.heap.scope(() =>
      tripleProduct(toBox.transpose(), form.build(), toBox, { symmetric }),
    );
  }

  /** C x, Cᵀ x or P x on one element. */
  apply(change: 'toBox' | 'moments' | 'fromBox', element: number, x: Float64Array): Float64Array {
    if (!this.own.has(element)) return x;
    const { rowStart, terms } = change === 'fromBox' ? this.fromBox! : this.toBox!;
    const block = terms.block[rowStart[element]];
    const result = this.store.apply(
      change === 'moments' ? this.store.transpose(block).block : block,
      x.length,
      x,
    );
    return result.map((value) => value * terms.scale[rowStart[element]]);
  }

  /** Cholesky on each Gram block: C = L⁻ᵀ and P = Lᵀ, in the Legendre basis. */
  private orthonormalise({ rowStart, terms }: BlockMatrix): BlockMatrix[] {
    const { heap } = this.store;
    const { size, shape } = this.space;
    const order = gradedOrder(this.space);
    const [factor, inverse] = [0, 1].map(() => heap.allocate(8 * size * size));
    const builders = [0, 1].map(() => new MatrixBuilder(this.store, shape));
    for (let element = 0; element < shape.rows; element++) {
      const at = rowStart[element];
      if (at === rowStart[element + 1]) continue;
      const blocks = builders.map((builder) => builder.newDense());
      blocks.forEach((block, which) => builders[which].add(element, element, block, 1));
      const [gram, c, p] = [terms.block[at], ...blocks].map((block) =>
        heap.doubles(denseAddress(block), size * size),
      );
      const [l, x] = [factor, inverse].map((address) => heap.doubles(address, size * size));
      for (let j = 0; j < size; j++)
        for (let i = 0; i <= j; i++) l[i + j * size] = gram[order[i] + order[j] * size] / gram[0];
      heap.kernels.inverseFactor(factor, size, inverse, DEPENDENCE);
      const dropped = [];
      for (let j = 0; j < size; j++) {
        if (x[j + j * size] === 0) dropped.push(j);
        l[j + j * size] = x[j + j * size] && 1 / x[j + j * size];
        for (let i = 0; i <= j; i++) {
          c[order[i] + j * size] = x[i + j * size];
          p[i + order[j] * size] = l[i + j * size];
        }
      }
      this.own.set(element, { volume: terms.scale[at] * gram[0], dropped });
    }
    heap.free(factor);
    heap.free(inverse);
    return builders.map((builder) => builder.build());
  }
}
