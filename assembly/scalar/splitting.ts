// Which points of a level go on to the next: the first pass of Ruge and Stüben. A point depends on the neighbours to which it has
// strong conductances. The point on which most others depend turns coarse, they turn fine, and so on.
import { recordAt, setWord, wordAt } from '../setup/list';
import { realAt } from '../spans';
import { next, Sparse, swap } from './sparse';

/** A coarse point has its number on the next level. A fine one depends on a coarse point, or else only on other fine ones. */
const UNDECIDED = -1, FINE = -2, REMOTE = -3;

/** An undecided point, in the queue of those with its measure. Links are one more than a point's number. */
@unmanaged export class Candidate {
  measure: i32;
  before: i32;
  after: i32;
}

@unmanaged export class Splitting {
  matrix: Sparse;
  leaks: usize;
  /** Per row: where its strong entries end, which come first. */
  strongEnds: usize;
  /** The transpose of those. */
  dependants: Sparse;
  roles: usize;
  candidates: usize;
  /** Per measure, the first and the last of its queue; and a bound on the greatest measure. */
  queues: usize;
  top: i32;
  coarseCount: i32;
}

/** A point that leaks this many times what it conducts is left to the smoother. */
const DOMINANT = 9;

/** A conductance is strong if it is at least `share` of the greatest in its row. */
export function sortByStrength(begin: i32, end: i32, split: Splitting, share: f64): i32 {
  const matrix = split.matrix;
  for (let row = begin; row < end; row++) {
    const first = matrix.begin(row), last = matrix.begin(row + 1);
    let greatest = 0.0, total = 0.0, strong = wordAt(matrix.starts, row);
    for (let entry = first; entry != last; entry = next(entry)) {
      if (entry.value > greatest) greatest = entry.value;
      total += abs(entry.value);
    }
    if (greatest > 0 && realAt(split.leaks, row) < DOMINANT * total) {
      for (let entry = first; entry != last; entry = next(entry)) if (entry.value >= share * greatest) swap(entry, matrix.at(strong++));
    }
    setWord(split.strongEnds, row, strong);
  }
  return end;
}

@inline function candidate(split: Splitting, point: i32): Candidate {
  return recordAt<Candidate>(split.candidates, point);
}

function enqueue(split: Splitting, point: i32, measure: i32): void {
  const own = candidate(split, point), last = wordAt(split.queues, 2 * measure + 1);
  own.measure = measure;
  own.before = last;
  own.after = 0;
  if (last) candidate(split, last - 1).after = point + 1;
  else setWord(split.queues, 2 * measure, point + 1);
  setWord(split.queues, 2 * measure + 1, point + 1);
  if (measure > split.top) split.top = measure;
}

/** Returns its measure. */
function dequeue(split: Splitting, point: i32): i32 {
  const own = candidate(split, point);
  if (own.before) candidate(split, own.before - 1).after = own.after;
  else setWord(split.queues, 2 * own.measure, own.after);
  if (own.after) candidate(split, own.after - 1).before = own.before;
  else setWord(split.queues, 2 * own.measure + 1, own.before);
  return own.measure;
}

/** A point's measure counts its undecided dependants once, and its fine ones twice. */
function changeMeasures(split: Splitting, dependant: i32, change: i32): void {
  const matrix = split.matrix;
  for (let entry = matrix.begin(dependant), last = matrix.at(wordAt(split.strongEnds, dependant)); entry != last; entry = next(entry))
    if (wordAt(split.roles, entry.column) == UNDECIDED) enqueue(split, entry.column, dequeue(split, entry.column) + change);
}

export function enqueuePoints(begin: i32, end: i32, split: Splitting): i32 {
  const starts = split.dependants.starts;
  for (let point = begin; point < end; point++) {
    setWord(split.roles, point, UNDECIDED);
    enqueue(split, point, wordAt(starts, point + 1) - wordAt(starts, point));
  }
  return end;
}

/** Chooses one coarse point per step, for as long as any has dependants. */
export function chooseCoarse(begin: i32, end: i32, split: Splitting): i32 {
  const dependants = split.dependants;
  for (let step = begin; step < end; step++) {
    while (split.top > 0 && !wordAt(split.queues, 2 * split.top)) split.top--;
    if (split.top == 0) break;
    const point = wordAt(split.queues, 2 * split.top) - 1;
    dequeue(split, point);
    setWord(split.roles, point, 0);
    for (let entry = dependants.begin(point), last = dependants.begin(point + 1); entry != last; entry = next(entry)) {
      if (wordAt(split.roles, entry.column) != UNDECIDED) continue;
      dequeue(split, entry.column);
      setWord(split.roles, entry.column, FINE);
      changeMeasures(split, entry.column, 1);
    }
    changeMeasures(split, point, -1);
  }
  return end;
}

/** Numbers the coarse points. One that is left over joins them, unless interpolation can reach one in two steps. */
export function numberCoarse(begin: i32, end: i32, split: Splitting): i32 {
  const matrix = split.matrix;
  for (let point = begin; point < end; point++) {
    let role = wordAt(split.roles, point);
    if (role == UNDECIDED) {
      const first = matrix.begin(point), last = matrix.at(wordAt(split.strongEnds, point));
      role = first == last ? REMOTE : 0;
      for (let entry = first; entry != last; entry = next(entry)) {
        const other = wordAt(split.roles, entry.column);
        if (other >= 0 || other == FINE) role = REMOTE;
      }
    }
    setWord(split.roles, point, role < 0 ? role : split.coarseCount++);
  }
  return end;
}
