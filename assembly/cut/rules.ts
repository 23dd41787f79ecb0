// Any quadrature rule is first reduced to weights at the Gauss points of its bounding box. They hold its moments, so
// they integrate polynomials just as it does, by sum factorisation and at a cost that is independent of its points.
import { gemm } from '../gemm';
import { slot } from '../scratch';
import { entry, realAt, setReal, zeroBytes } from '../spans';

/** Along one axis: `count` Gauss points of an interval. Their weights are `stride` entries apart. */
@unmanaged export class RuleAxis {
  lower: f64;
  width: f64;
  count: i32;
  stride: i32;
}

/** A rule is three of those, and then its weights. */
@inline export function axisOf(rule: usize, axis: i32): RuleAxis {
  return changetype<RuleAxis>(rule + <usize>axis * offsetof<RuleAxis>());
}

@inline export function weightsOf(rule: usize): usize {
  return rule + 3 * offsetof<RuleAxis>();
}

/** `nodes` lists the Gauss points on [0, 1] of the rules with 1, 2, 3, … points. */
@inline export function nodesOf(nodes: usize, count: i32): usize {
  return entry(nodes, (count * (count - 1)) >> 1);
}

/** Room for one axis's values, in doubles. */
const LINE = 32;

/** values += weight · (each Lagrange polynomial at t), but for their denominators. */
@inline function addNumerators(nodes: usize, count: i32, t: f64, weight: f64, values: usize): void {
  const before = slot(1);
  for (let i = 0; i < count; i++) {
    setReal(before, i, weight);
    weight *= t - realAt(nodes, i);
  }
  let after: f64 = 1;
  for (let i = count - 1; i >= 0; i--) {
    setReal(values, i, realAt(values, i) + after * realAt(before, i));
    after *= t - realAt(nodes, i);
  }
}

@inline function addCoordinate(rule: usize, nodes: usize, axis: i32, point: usize, weight: f64): void {
  const along = axisOf(rule, axis), t = along.count > 1 ? (realAt(point, axis) - along.lower) / along.width : 0;
  addNumerators(nodesOf(nodes, along.count), along.count, t, weight, entry(slot(2), axis * LINE));
}

/** The only axis along which two points differ, or −1. */
@inline function lineThrough(first: usize, second: usize): i32 {
  let differing = 0;
  for (let axis = 0; axis < 3; axis++) differing |= i32(realAt(first, axis) != realAt(second, axis)) << axis;
  return popcnt(differing) == 1 ? ctz(differing) : -1;
}

/** Returns the number of weights. */
function findAxes(points: usize, end: usize, stride: usize, order: i32, rule: usize): i32 {
  let size = 1;
  for (let axis = 0; axis < 3; axis++) {
    let low = realAt(points, axis), high = low;
    for (let at = points; at < end; at += stride) {
      if (realAt(at, axis) < low) low = realAt(at, axis);
      if (realAt(at, axis) > high) high = realAt(at, axis);
    }
    const along = axisOf(rule, axis);
    along.lower = low;
    along.width = high - low;
    along.count = high > low ? order : 1;
    along.stride = size;
    size *= along.count;
  }
  return size;
}

function divideByDenominators(rule: usize, nodes: usize): void {
  for (let axis = 0; axis < 3; axis++) {
    const count = axisOf(rule, axis).count, points = nodesOf(nodes, count);
    for (let i = 0; i < count; i++) {
      let product: f64 = 1;
      for (let j = 0; j < count; j++) if (j != i) product *= realAt(points, i) - realAt(points, j);
      setReal(slot(2), axis * LINE + i, 1 / product);
    }
  }
  for (let k = 0, at = weightsOf(rule); k < axisOf(rule, 2).count; k++) {
    for (let j = 0; j < axisOf(rule, 1).count; j++) {
      const outer = realAt(slot(2), LINE + j) * realAt(slot(2), 2 * LINE + k);
      for (let i = 0; i < axisOf(rule, 0).count; i++, at += 8) store<f64>(at, load<f64>(at) * outer * realAt(slot(2), i));
    }
  }
}

/**
 * Writes the rule that agrees with the given one below degree `order` along each axis, and returns its bytes. The points
 * are `stride` bytes apart, and each is x, y, z and a weight.
 */
export function reduceRule(points: usize, count: i32, stride: usize, order: i32, nodes: usize, rule: usize): i32 {
  const end = points + <usize>count * stride, size = findAxes(points, end, stride, order, rule);
  const nx = axisOf(rule, 0).count, ny = axisOf(rule, 1).count, nz = axisOf(rule, 2).count, values = slot(2);
  zeroBytes(weightsOf(rule), <usize>size << 3);
  // Points come in lines. Each line is one outer product, and a batch of those is one matrix product.
  const alongX = slot(3), across = slot(4), batch = min(1024 / nx, 1024 / (ny * nz));
  while (points < end) {
    let lines = 0;
    for (let to = across; lines < batch && points < end; lines++) {
      const first = points, line = first + stride < end ? max(0, lineThrough(first, first + stride)) : 0;
      for (let axis = 0; axis < 3; axis++) {
        for (let i = 0; i < axisOf(rule, axis).count; i++) setReal(values, axis * LINE + i, 0);
        if (axis != line) addCoordinate(rule, nodes, axis, first, 1);
      }
      do addCoordinate(rule, nodes, line, points, realAt(points, 3));
      while ((points += stride) < end && lineThrough(first, points) == line);
      for (let i = 0; i < nx; i++) setReal(alongX, i + nx * lines, realAt(values, i));
      for (let k = 0; k < nz; k++) for (let j = 0; j < ny; j++, to += 8) store<f64>(to, realAt(values, LINE + j) * realAt(values, 2 * LINE + k));
    }
    gemm(nx, ny * nz, lines, 1, alongX, 8, <usize>nx << 3, across, <usize>(ny * nz) << 3, 8, weightsOf(rule), <usize>nx << 3);
  }
  divideByDenominators(rule, nodes);
  return <i32>(entry(weightsOf(rule), size) - rule);
}
