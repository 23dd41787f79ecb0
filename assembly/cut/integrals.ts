// The blocks of cut elements: sums of ∫ u v over rules, taken between the products on their boxes and then turned into
// their own bases. No block depends on another, so threads share them.
import { gemm } from '../gemm';
import { slot } from '../scratch';
import { setWord, wordAt } from '../setup/list';
import { entry, realAt, setReal, spanAdd, spanDot, zeroBytes } from '../spans';
import { addTimesUpper, addUpperTimes, ElementBasis, factorise, lineValues, unpackFactor } from './bases';
import { axisOf, nodesOf, weightsOf } from './rules';

@unmanaged export class Integral {
  scale: f64;
  /** What to add to the rule's coordinate along `shiftAxis` to get each element's. It is not 0 across a periodic side. */
  testShift: f64;
  trialShift: f64;
  shiftAxis: i32;
  /** The axis along which u is differentiated, in grid units, or −1. */
  derivative: i32;
  /** Whether it gives coefficients on the test element's box, which P converts, and not moments, which Cᵀ does. */
  isProjection: i32;
  rule: usize;
  next: usize;
}

/** A block with a row per test function v and a column per trial function u. Its columns are `height` long. */
@unmanaged export class IntegralBlock {
  test: ElementBasis;
  trial: ElementBasis;
  entries: usize;
  height: i32;
  integrals: usize;
  /** Another block of the same trial element, for `orthonormalise`. */
  sibling: usize;
}

@unmanaged export class IntegralJob {
  /** The addresses of IntegralBlock records. */
  blocks: usize;
  dimension: i32;
  nodes: usize;
  /** INTEGRAL_AREAS areas of `areaBytes` for each thread. */
  work: usize;
  areaBytes: usize;
}

@inline export const INTEGRAL_AREAS: usize = 5;

@inline function area(job: IntegralJob, thread: usize, index: usize): usize {
  return job.work + (INTEGRAL_AREAS * thread + index) * job.areaBytes;
}

/** Writes vᵢ uⱼ at the rule's points along an axis: a row per point, and a column per pair (i, j). */
function pairTable(job: IntegralJob, block: IntegralBlock, integral: Integral, axis: i32, table: usize): void {
  const along = axisOf(integral.rule, axis), test = block.test, trial = block.trial, count = along.count;
  const shifted = <f64>(axis == integral.shiftAxis), slopes = axis == integral.derivative;
  const testStart = along.lower + shifted * integral.testShift - test.lower(axis);
  const trialStart = along.lower + shifted * integral.trialShift - trial.lower(axis);
  for (let q = 0; q < count; q++) {
    const step = along.width * realAt(nodesOf(job.nodes, count), q);
    lineValues(test.family, (testStart + step) / test.width(axis), false, slot(1));
    lineValues(trial.family, (trialStart + step) / trial.width(axis), slopes, slot(2));
    for (let j = 0, at = q; j < trial.family.order; j++) {
      const u = slopes ? realAt(slot(2), j) / trial.width(axis) : realAt(slot(2), j);
      for (let i = 0; i < test.family.order; i++, at += count) setReal(table, at, u * realAt(slot(1), i));
    }
  }
}

@inline function indexOf(modes: usize, mode: i32, axis: i32): i32 {
  return load<u8>(modes + <usize>(4 * mode + axis));
}

/** Adds the integral between the products to `sums`. The axis with the fewest points goes last, where only the pairs in use are summed. */
function addIntegral(job: IntegralJob, block: IntegralBlock, integral: Integral, sums: usize, thread: usize): void {
  const rule = integral.rule, test = block.test.family, trial = block.trial.family, pairs = test.order * trial.order;
  let last = 0;
  for (let axis = 1; axis < job.dimension; axis++) if (axisOf(rule, axis).count <= axisOf(rule, last).count) last = axis;
  const first = last == 0 ? 1 : 0, second = 3 - first - last;
  const table = area(job, thread, 2), depth = axisOf(rule, last).count, plane = depth * pairs;
  const a = axisOf(rule, first), b = axisOf(rule, second);
  let partial = area(job, thread, 3);
  pairTable(job, block, integral, first, table);
  zeroBytes(partial, <usize>(plane * b.count) << 3);
  for (let q = 0; q < b.count; q++) {
    gemm(
      depth, pairs, a.count, integral.scale, entry(weightsOf(rule), q * b.stride), <usize>axisOf(rule, last).stride << 3, <usize>a.stride << 3,
      table, 8, <usize>a.count << 3, entry(partial, q * plane), <usize>depth << 3,
    );
  }
  if (job.dimension == 3) {
    const next = area(job, thread, 4);
    pairTable(job, block, integral, second, table);
    zeroBytes(next, <usize>(plane * pairs) << 3);
    gemm(plane, pairs, b.count, 1, partial, 8, <usize>plane << 3, table, 8, <usize>b.count << 3, next, <usize>plane << 3);
    partial = next;
  }
  pairTable(job, block, integral, last, table);
  const inPartial = slot(1), inTable = slot(2), rows = test.count;
  for (let v = 0; v < rows; v++) {
    setWord(inPartial, v, depth * (indexOf(test.modes, v, first) + pairs * indexOf(test.modes, v, second)));
    setWord(inTable, v, depth * indexOf(test.modes, v, last));
  }
  for (let u = 0; u < trial.count; u++, sums = entry(sums, rows)) {
    const left = entry(partial, depth * test.order * (indexOf(trial.modes, u, first) + pairs * indexOf(trial.modes, u, second)));
    const right = entry(table, depth * test.order * indexOf(trial.modes, u, last));
    if (depth == 1) for (let v = 0; v < rows; v++) setReal(sums, v, realAt(sums, v) + realAt(left, wordAt(inPartial, v)) * realAt(right, wordAt(inTable, v)));
    else for (let v = 0; v < rows; v++) setReal(sums, v, realAt(sums, v) + spanDot(entry(left, wordAt(inPartial, v)), entry(right, wordAt(inTable, v)), depth));
  }
}

/** Adds `values`, whose columns are not yet in the trial element's basis, to the block. */
function addInTrialBasis(block: IntegralBlock, values: usize, work: usize): void {
  const rows = block.test.family.count, columns = block.trial.family.count;
  if (block.trial.hasFactors) {
    unpackFactor(block.trial, false, work);
    addTimesUpper(values, rows, work, columns, block.entries, block.height);
  } else for (let j = 0; j < columns; j++) spanAdd(1, entry(values, j * rows), entry(block.entries, j * block.height), rows);
}

/** Adds (Cᵀ Σ integrals + P Σ projections) C to the block's zeros. */
function integrateBlock(job: IntegralJob, block: IntegralBlock, thread: usize): void {
  const test = block.test, rows = test.family.count, columns = block.trial.family.count, bytes = <usize>(rows * columns) << 3;
  const total = area(job, thread, 0), sums = test.hasFactors ? area(job, thread, 1) : total, factor = area(job, thread, 2);
  zeroBytes(total, bytes);
  for (let isProjection = 0; isProjection < 2; isProjection++) {
    let count = 0;
    for (let at = block.integrals; at; at = changetype<Integral>(at).next) {
      if (changetype<Integral>(at).isProjection != isProjection) continue;
      if (count++ == 0 && test.hasFactors) zeroBytes(sums, bytes);
      addIntegral(job, block, changetype<Integral>(at), sums, thread);
    }
    if (count == 0 || !test.hasFactors) continue;
    unpackFactor(test, isProjection == 1, factor);
    addUpperTimes(factor, !isProjection, rows, sums, columns, total);
  }
  addInTrialBasis(block, total, factor);
}

export function integrateBlocks(begin: i32, end: i32, job: IntegralJob, thread: usize): void {
  for (let index = begin; index < end; index++) integrateBlock(job, changetype<IntegralBlock>(wordAt(job.blocks, index)), thread);
}

/**
 * Gives the trial elements of the blocks [begin, end) their own bases. Either a block is the element's Gram matrix, or it
 * and its siblings are the interpolation I to its children. The Gram matrix is then Iᵀ M I, and I is left in the new basis.
 */
export function orthonormalise(begin: i32, end: i32, job: IntegralJob, thread: usize): void {
  const values = area(job, thread, 0), work = area(job, thread, 1);
  for (let index = begin; index < end; index++) {
    const first = changetype<IntegralBlock>(wordAt(job.blocks, index)), element = first.trial, n = element.family.count;
    const children: usize = first.test == element ? 0 : changetype<usize>(first);
    if (!children) integrateBlock(job, first, thread);
    for (let at = children; at; at = changetype<IntegralBlock>(at).sibling) {
      const block = changetype<IntegralBlock>(at), column = <usize>block.height << 3;
      integrateBlock(job, block, thread);
      gemm(n, n, block.test.family.count, block.test.volume, block.entries, column, 8, block.entries, 8, column, element.factors, <usize>n << 3);
    }
    factorise(element, work);
    for (let at = children; at; at = changetype<IntegralBlock>(at).sibling) {
      const block = changetype<IntegralBlock>(at), rows = block.test.family.count;
      zeroBytes(values, <usize>(rows * n) << 3);
      for (let j = 0; j < n; j++) spanAdd(1, entry(block.entries, j * block.height), entry(values, j * rows), rows);
      zeroBytes(block.entries, <usize>(block.height * n) << 3);
      addInTrialBasis(block, values, work);
    }
  }
}
