// Algorithm 1 on the levels of ../linear-cells.ts. G_c is the gradient of the coarse grid, so only moments are coarsened.
import { inverseFactor } from '../block-inverse';
import { gemm } from '../gemm';
import { GridAxis, LinearBlocks, Moments, nodeOf, Slab } from '../linear-cells';
import { slot } from '../scratch';
import { entry, realAt, zeroBytes } from '../spans';
import { recordAt, wordAt } from './list';

@inline function positionOf(axis: GridAxis, cell: i32): i32 {
  return <i32>((<u32>cell / <u32>axis.stride) % <u32>axis.count);
}

@inline function powerOfThree(exponent: i32): i32 {
  return exponent == 0 ? 1 : exponent == 1 ? 3 : exponent == 2 ? 9 : 27;
}

/** target += scale · (the Kronecker product of the `count` maps whose addresses are listed) source */
function addMapped(maps: usize, count: i32, scale: f64, source: usize, target: usize): void {
  const size = powerOfThree(count), third = <usize>(size / 3) << 3;
  for (let axis = 0; axis < count; axis++) {
    // Each pass maps the fastest index and makes it the slowest.
    const map = <usize>wordAt(maps, axis), result = slot(2 + (axis & 1));
    for (let to = result; to < result + third; to += 8, source += 24) {
      const a = load<f64>(source), b = load<f64>(source, 8), c = load<f64>(source, 16);
      store<f64>(to, load<f64>(map) * a + load<f64>(map, 24) * b + load<f64>(map, 48) * c);
      store<f64>(to + third, load<f64>(map, 8) * a + load<f64>(map, 32) * b + load<f64>(map, 56) * c);
      store<f64>(to + 2 * third, load<f64>(map, 16) * a + load<f64>(map, 40) * b + load<f64>(map, 64) * c);
    }
    source = result;
  }
  for (let at = 0; at < size; at++) addTo(target, at, scale * realAt(source, at));
}

@inline function addTo(array: usize, index: i32, value: f64): void {
  store<f64>(entry(array, index), realAt(array, index) + value);
}

/** Adds the cells [begin, end) to Iᵀ M_μ I, Iᵀ R I and Iᵀ T I. A face inside a coarse cell has no jump, and drops out. */
export function coarsenMoments(begin: i32, end: i32, fine: Moments, coarse: Moments): i32 {
  const dimension = fine.dimension, size = powerOfThree(dimension), onFace = size / 3;
  // The list of maps, and then that list without one axis.
  const maps = slot(4), across = maps + 16;
  for (let cell = begin; cell < end; cell++) {
    let parent = 0, firsts = 0;
    for (let k = 0; k < dimension; k++) {
      const axis = fine.axis(k), position = positionOf(axis, cell), slab = recordAt<Slab>(axis.slabs, position);
      parent += slab.parent;
      firsts |= slab.isFirst << k;
      store<usize>(maps + 4 * k, entry(axis.maps, 9 * position));
    }
    addMapped(maps, dimension, 1, entry(fine.mu, size * cell), entry(coarse.mu, size * parent));
    addMapped(maps, dimension, 1, entry(fine.remainder, size * cell), entry(coarse.remainder, size * parent));
    for (let k = 0; k < dimension; k++) {
      if (!((firsts >> k) & 1)) continue;
      store<i32>(across, wordAt(maps, i32(k == 0)));
      store<i32>(across, wordAt(maps, 1 + i32(k < 2)), 4);
      const from = entry(fine.penalties, onFace * (dimension * cell + k));
      addMapped(across, dimension - 1, fine.axis(k).penaltyScale, from, entry(coarse.penalties, onFace * (dimension * parent + k)));
    }
  }
  return end;
}

/** An unknown's share of the number of a moment: its bits, read in base 3. */
@inline function spread(node: i32): i32 {
  return (node & 1) + 3 * ((node >> 1) & 1) + 9 * (node >> 2);
}

/**
 * Adds one axis of Gᵀ M_μ G + T to the diagonal block, and writes its W. On a line, h G u = F u − l t₋ for the lower
 * neighbour's trace t₋, and H is the 2 × 2 matrix of the moments of μ that go with a pair of lines.
 */
function addAxis(level: Moments, blocks: LinearBlocks, cell: i32, k: i32, diagonal: usize, coupling: usize): void {
  const dimension = level.dimension, n = 1 << dimension, size = powerOfThree(dimension), step = powerOfThree(k);
  const axis = level.axis(k), at = dimension * cell + k, basis = blocks.basis;
  const lower = wordAt(blocks.neighbours, 2 * at), upper = wordAt(blocks.neighbours, 2 * at + 1);
  const l0 = realAt(basis, 4), l1 = realAt(basis, 5), r0 = realAt(basis, 6), r1 = realAt(basis, 7);
  const liftsLower = f64(lower >= 0 || ((blocks.dirichlet >> (2 * k)) & 1) != 0);
  const liftsUpper = f64(upper < 0 && ((blocks.dirichlet >> (2 * k + 1)) & 1) != 0);
  const f00 = realAt(basis, 0) + liftsLower * l0 * l0 - liftsUpper * r0 * r0, f10 = realAt(basis, 1) + liftsLower * l0 * l1 - liftsUpper * r0 * r1;
  const f01 = realAt(basis, 2) + liftsLower * l0 * l1 - liftsUpper * r0 * r1, f11 = realAt(basis, 3) + liftsLower * l1 * l1 - liftsUpper * r1 * r1;
  const position = positionOf(axis, cell), c = recordAt<Slab>(axis.slabs, position).inverseSquareWidth;
  const nextC = recordAt<Slab>(axis.slabs, position + 1 < axis.count ? position + 1 : 0).inverseSquareWidth;
  for (let s = 0; s < n >> 1; s++) {
    for (let t = 0; t < n >> 1; t++) {
      const i = nodeOf(k, s, 0), j = nodeOf(k, t, 0), moment = spread(i) + spread(j), onFace = spread(s) + spread(t);
      const mu = entry(level.mu, size * cell + moment), tau = realAt(level.penalties, size / 3 * at + onFace);
      const h0 = c * realAt(mu, 0), h1 = c * realAt(mu, step), h2 = c * realAt(mu, 2 * step);
      // The columns of H F.
      const a0 = h0 * f00 + h1 * f10, a1 = h1 * f00 + h2 * f10, b0 = h0 * f01 + h1 * f11, b1 = h1 * f01 + h2 * f11;
      // The upper neighbour lifts this cell's trace, and penalises it.
      let above: f64 = 0;
      if (upper >= 0) {
        const next = entry(level.mu, size * upper + moment);
        above = nextC * (l0 * l0 * realAt(next, 0) + 2 * l0 * l1 * realAt(next, step) + l1 * l1 * realAt(next, 2 * step));
        above += realAt(level.penalties, size / 3 * (dimension * upper + k) + onFace);
      }
      let w0: f64 = 0, w1: f64 = 0;
      if (lower >= 0) {
        w0 = -(a0 * l0 + a1 * l1 + tau * l0);
        w1 = -(b0 * l0 + b1 * l1 + tau * l1);
      }
      // A periodic axis of one cell is its own neighbour, and the coupling joins the diagonal.
      const own = f64(lower == cell), i1 = i + (1 << k), j1 = j + (1 << k);
      const mixed = f00 * b0 + f10 * b1 + tau * l0 * l1 + above * r0 * r1 + own * (w0 * r1 + w1 * r0);
      addTo(diagonal, i + n * j, f00 * a0 + f10 * a1 + tau * l0 * l0 + (above * r0 + 2 * own * w0) * r0);
      addTo(diagonal, i1 + n * j1, f01 * b0 + f11 * b1 + tau * l1 * l1 + (above * r1 + 2 * own * w1) * r1);
      addTo(diagonal, i + n * j1, mixed);
      addTo(diagonal, i1 + n * j, mixed);
      store<f64>(entry(coupling, i + n * t), (1 - own) * w0);
      store<f64>(entry(coupling, i1 + n * t), (1 - own) * w1);
    }
  }
}

/** Writes scale times `count` doubles as item `index` of an array in the blocks' precision. */
function storeBlock(blocks: LinearBlocks, source: usize, count: i32, scale: f64, array: usize, index: i32): void {
  let to = array + <usize>index * <usize>(count * blocks.bytesPerValue);
  for (const end = entry(source, count); source < end; source += 16, to += 2 * blocks.bytesPerValue) {
    const pair = f64x2.mul(f64x2.splat(scale), v128.load(source));
    if (blocks.bytesPerValue == 8) v128.store(to, pair);
    else v128.store64_lane(to, f32x4.demote_f64x2_zero(pair), 0);
  }
}

/** Line 2 of Algorithm 1, for the cells [begin, end). Returns the number of clearly negative pivots. */
export function assembleLinear(begin: i32, end: i32, level: Moments, blocks: LinearBlocks, tolerance: f64): f64 {
  const dimension = level.dimension, n = 1 << dimension, size = powerOfThree(dimension), column = <usize>n << 3;
  const diagonal = slot(2), coupling = slot(3), factor = slot(4);
  let negative = 0;
  for (let cell = begin; cell < end; cell++) {
    for (let at = 0; at < n * n; at++) {
      store<f64>(entry(diagonal, at), realAt(level.remainder, size * cell + spread(at & (n - 1)) + spread(at >> dimension)));
    }
    for (let k = 0; k < dimension; k++) {
      addAxis(level, blocks, cell, k, diagonal, coupling);
      storeBlock(blocks, coupling, (n * n) >> 1, blocks.scale, blocks.couplings, dimension * cell + k);
    }
    storeBlock(blocks, diagonal, n * n, blocks.scale, blocks.diagonals, cell);
    negative += inverseFactor(diagonal, n, factor, tolerance);
    zeroBytes(diagonal, column * n);
    gemm(n, n, n, 1, factor, 8, column, factor, column, 8, diagonal, column);
    storeBlock(blocks, diagonal, n * n, 1 / blocks.scale, blocks.inverses, cell);
  }
  return negative;
}
