// On a cut element the polynomials of its bounding box are nearly dependent, so each such element gets an
// orthonormal basis of its own: combinations of Legendre products, which assembly/cut/bases.ts finds.
import type { BlockMatrix } from '../blocks/block-matrix.js';
import type { Block, BlockStore } from '../blocks/block-store.js';
import { MatrixBuilder } from '../blocks/matrix-builder.js';
import { applyKronecker, identity, transposed, type SmallMatrix } from '../dense/small-matrix.js';
import { Box } from '../mesh/grid.js';
import { DenseArena } from '../runtime/dense-arena.js';
import type { Address } from '../runtime/kernels.js';
import { ElementBasis, Family } from '../runtime/layouts.generated.js';
import { writeRecord } from '../runtime/records.js';
import type { Space } from './space.js';

/** Writes a Family record. `modes` lists products by their place in the tensor of all. */
function writeFamily(arena: DenseArena, rotation: SmallMatrix, modes: readonly number[]): Address {
  const order = rotation.rows;
  const indices = (mode: number): number =>
    (mode % order) | ((Math.floor(mode / order) % order) << 8) | (Math.floor(mode / order ** 2) << 16);
  const fields = {
    order,
    coefficients: arena.store(rotation.values.map((value, at) => value * Math.sqrt(2 * (at % order) + 1))),
    count: modes.length,
    modes: arena.store(Int32Array.from(modes, indices)),
  };
  return writeRecord(arena.heap, arena.allocate(Family.BYTES), Family, fields);
}

/** The bases of a space's elements, in each of which M is the element's volume times the identity. */
export class ElementBases {
  /** The ElementBasis record of each element that has a basis of its own, and a mark for each. */
  readonly own = new Map<number, Address>();
  readonly isOwn: Uint8Array;
  readonly holds: DenseArena;
  private readonly box = new Box();
  private readonly toLegendre: SmallMatrix[];
  private readonly fromLegendre: SmallMatrix[];
  private boxFamily?: Address;
  private unit?: Block;
  private constant?: Address;
  private volumes?: Float64Array;

  /** The `own` elements are of no use until `BlockIntegrals.orthonormalise` has found their bases. */
  constructor(
    readonly store: BlockStore,
    readonly space: Space,
    own: readonly number[] = [],
  ) {
    const arena = (this.holds = store.heap.scopes.adopt(new DenseArena(store.heap)));
    this.isOwn = new Uint8Array(own.length && space.elements.count);
    this.toLegendre = space.perAxis(space.basis.rotation);
    this.fromLegendre = this.toLegendre.map(transposed);
    if (own.length === 0) return;
    const { cutModes } = space;
    const family = writeFamily(arena, identity(space.basis.order), cutModes);
    for (const element of own) {
      const record = arena.allocate(ElementBasis.BYTES + 8 * cutModes.length ** 2);
      this.own.set(element, this.writeBox(record, element, family));
      this.isOwn[element] = 1;
    }
  }

  get identity(): Block {
    return (this.unit ??= this.store.kronecker(this.space.perAxis(identity(this.space.basis.order))).block);
  }

  /** The ElementBasis record of the function 1, for any element. */
  get one(): Address {
    const { holds } = this;
    return (this.constant ??= this.writeBox(
      holds.allocate(ElementBasis.BYTES),
      0,
      writeFamily(holds, identity(1), [0]),
    ));
  }

  hasOwn(element: number): boolean {
    return element >= 0 && element < this.isOwn.length && this.isOwn[element] === 1;
  }

  /** How many of its unknowns an element uses. */
  sizeOf(element: number): number {
    return this.hasOwn(element) ? this.space.cutModes.length : this.space.size;
  }

  /** A new ElementBasis record for the space's own polynomials on the element's box. */
  boxRecord(element: number, arena: DenseArena): Address {
    const { basis, size } = this.space;
    this.boxFamily ??= writeFamily(
      this.holds,
      basis.rotation,
      Array.from({ length: size }, (_, mode) => mode),
    );
    return this.writeBox(arena.allocate(ElementBasis.BYTES), element, this.boxFamily);
  }

  volume(element: number): number {
    const volumes = this.volumes ?? this.findVolumes();
    return volumes[volumes.length > 1 ? element : 0];
  }

  /** A block-diagonal matrix, row by row. */
  diagonal(fill: (builder: MatrixBuilder, element: number) => void): BlockMatrix {
    const builder = new MatrixBuilder(this.store, this.space.shape, this.space.elements.count);
    for (let element = 0; element < this.space.elements.count; element++) fill(builder, element);
    return builder.build();
  }

  /** The matrix with a multiple of the identity on each element. */
  multiples(scaleOf: (element: number) => number): BlockMatrix {
    const { identity: unit } = this;
    return this.diagonal((builder, element) => builder.add(element, element, unit, scaleOf(element)));
  }

  mass(): BlockMatrix {
    return this.multiples((element) => this.volume(element));
  }

  inverseMass(): BlockMatrix {
    return this.multiples((element) => 1 / this.volume(element));
  }

  /** The modes of a cut element that it cannot tell from those before them. Their coefficients stay zero. */
  dropped(element: number): number[] {
    const { length } = this.space.cutModes;
    const factors = this.factorsOf(element);
    return Array.from({ length }, (_, mode) => mode).filter((mode) => factors[mode * (length + 1)] === 0);
  }

  /** From a cut element's coefficients to those in the basis of its box: C x, rotated. */
  toBox(element: number, x: Float64Array): Float64Array {
    const { cutModes: modes, size } = this.space;
    const factors = this.factorsOf(element);
    const legendre = new Float64Array(size);
    for (let j = 0; j < modes.length; j++)
      for (let i = 0; i <= j; i++) legendre[modes[i]] += factors[i + j * modes.length] * x[j];
    return applyKronecker(this.fromLegendre, legendre);
  }

  /** The transpose of `toBox`: from what a functional gives for each of the box's polynomials, to that for the element's own. */
  testedWithOwn(element: number, onBox: Float64Array): Float64Array {
    const { cutModes: modes, size } = this.space;
    const factors = this.factorsOf(element);
    const legendre = applyKronecker(this.toLegendre, onBox);
    const x = new Float64Array(size);
    for (let j = 0; j < modes.length; j++)
      for (let i = 0; i <= j; i++) x[j] += factors[i + j * modes.length] * legendre[modes[i]];
    return x;
  }

  /** The way back from `toBox`, by P. */
  fromBox(element: number, onBox: Float64Array): Float64Array {
    const { cutModes: modes, size } = this.space;
    const factors = this.factorsOf(element);
    const legendre = applyKronecker(this.toLegendre, onBox);
    const x = new Float64Array(size);
    for (let i = 0; i < modes.length; i++) {
      const diagonal = factors[i * (modes.length + 1)];
      x[i] = diagonal && legendre[modes[i]] / diagonal;
      for (let j = i + 1; j < modes.length; j++) x[i] += factors[j + i * modes.length] * legendre[modes[j]];
    }
    return x;
  }

  private factorsOf(element: number): Float64Array {
    return this.store.heap.doubles(
      this.own.get(element)! + ElementBasis.BYTES,
      this.space.cutModes.length ** 2,
    );
  }

  private findVolumes(): Float64Array {
    const { elements, grid, hasEqualCells } = this.space;
    const volumes = (this.volumes = new Float64Array(hasEqualCells ? 1 : elements.count));
    for (let element = 0; element < volumes.length; element++)
      volumes[element] = elements.box(element, this.box).measure(grid);
    this.own.forEach(
      (record, element) => (volumes[element] = this.store.heap.f64[(record + ElementBasis.volume) / 8]),
    );
    return volumes;
  }

  private writeBox(record: Address, element: number, family: Address): Address {
    const { f64, i32 } = this.store.heap;
    const box = this.space.elements.box(element, this.box);
    for (let axis = 0; axis < 3; axis++) {
      f64[(record + ElementBasis.lowerX) / 8 + axis] = box.lower[axis];
      f64[(record + ElementBasis.widthX) / 8 + axis] = box.width[axis];
    }
    f64[(record + ElementBasis.volume) / 8] = box.measure(this.space.grid);
    i32[(record + ElementBasis.family) / 4] = family;
    return record;
  }
}
