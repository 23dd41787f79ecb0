// Halves the bounding box of some elements across its longest side, again and again. On a Cartesian or quadtree mesh that recovers the tree.
import { setWord, wordAt } from '../setup/list';
import { entry } from '../spans';

@unmanaged export class Bisection {
  /** Per element and axis, its lower and upper end. */
  boxes: usize;
  dimension: i32;
  order: usize;
  /** Per element: where its group of at most `most` begins in the order. */
  groups: usize;
  most: i32;
  /** The elements before `begin` are done. The ends of the ranges after it are a stack, with the nearest on top. */
  begin: i32;
  ends: usize;
  depth: i32;
}

/** Moves the elements whose centre is below the middle to the front, and returns where the rest begin. */
function split(job: Bisection, begin: i32, end: i32): i32 {
  const order = job.order, stride = <usize>job.dimension << 4;
  let best: usize = 0, longest = -1.0, middle = 0.0;
  for (let axis = job.dimension - 1; axis >= 0; axis--) {
    const boxes = entry(job.boxes, 2 * axis);
    let lower = Infinity, upper = -Infinity, firstCentre = lower, lastCentre = upper;
    for (let index = begin; index < end; index++) {
      const box = boxes + stride * wordAt(order, index), low = load<f64>(box), high = load<f64>(box, 8), centre = low + high;
      if (low < lower) lower = low;
      if (high > upper) upper = high;
      if (centre < firstCentre) firstCentre = centre;
      if (centre > lastCentre) lastCentre = centre;
    }
    // The small offset sends centres that lie on the middle, but for rounding, to one side.
    const cut = lower + upper + 1e-6 * (upper - lower);
    if (!(firstCentre < cut && cut <= lastCentre && upper - lower > longest * (1 + 1e-6))) continue;
    best = boxes;
    longest = upper - lower;
    middle = cut;
  }
  if (!best) return (begin + end) >> 1;
  for (let index = begin; index < end; index++) {
    const element = wordAt(order, index), box = best + stride * element;
    if (load<f64>(box) + load<f64>(box, 8) >= middle) continue;
    setWord(order, index, wordAt(order, begin));
    setWord(order, begin++, element);
  }
  return begin;
}

/** Takes the steps [begin, end), of which twice as many as there are elements suffice. */
export function bisect(begin: i32, end: i32, job: Bisection): i32 {
  for (let step = begin; step < end && job.depth > 0; step++) {
    const stop = wordAt(job.ends, job.depth - 1);
    if (stop - job.begin > job.most) setWord(job.ends, job.depth++, split(job, job.begin, stop));
    else {
      for (let index = job.begin; index < stop; index++) setWord(job.groups, wordAt(job.order, index), job.begin);
      job.begin = stop;
      job.depth--;
    }
  }
  return end;
}
