// Products and smoothers, one block row at a time. Rows in tensor form and dense rows mix freely.
// Slot 0 holds the padded sum, 1 the packed one; 2 and 3 serve Kronecker terms, 4 an input of lower order.
import { N0, N1, N2, N3, N4, N5, N6, N7, N8, N9 } from './constants';
import { copyElement, relaxDense, sumDenseTerms } from './dense-blocks';
import { addFace } from './face-blocks';
import { BACKWARD, FROM_ZERO, Kind, Line, MULTIPLY, Operator, rowAt, Stencil, Term, TERM_BYTES } from './operator';
import { isLowRank, sumPlaneTerms } from './plane-blocks';
import { slot, zeros } from './scratch';
import { applyStar, gatherStar } from './star-rows';
import {
  addLines, addRankOneAcrossLines, addRankOneAlongLines, applyDiagonal, applyKronecker, moveCorner, pad, relaxLines, unpad,
} from './tensor-blocks';

@inline function isPlane<T, N>(planes: i32): bool {
  return sizeof<T>() == 4 && offsetof<N>() <= 4 && planes == 1;
}

/** slot 0 += sign · (the tensor terms of [terms, end)) x, where x points at the row's base column. */
function addTensorTerms<T, N>(operator: Operator, terms: usize, end: usize, sign: f64, x: usize, withLowRank: bool, planes: i32, direction: i32): void {
  const n = <i32>offsetof<N>(), line = n * sizeof<T>(), pitch = (line + 15) & ~15;
  const sum = slot(0), elementBytes = <usize>operator.columnSize * sizeof<T>();
  // A backward sweep reads every address in descending order, or the processor would not prefetch.
  for (let at = direction < 0 ? end - TERM_BYTES : terms; at - terms < end - terms; at += <usize>direction * TERM_BYTES) {
    const term = changetype<Term>(at), kind = term.kind;
    if (isPlane<T, N>(planes) && !withLowRank && isLowRank(kind)) continue;
    const input = x + <usize>term.offset * elementBytes;
    const scale = v128.splat<T>(<T>(sign * term.scale));
    if (kind >= Kind.FaceX) addFace<T, N>(term, scale, input, planes, sum);
    else if (kind == Kind.RankOneX) addRankOneAlongLines<T, N>(term.x, scale, input, planes, sum);
    else if (kind == Kind.RankOneY) addRankOneAcrossLines<T, N, N1>(term.x, scale, input, planes, sum);
    else if (kind == Kind.RankOneZ) addRankOneAcrossLines<T, N, N>(term.x, scale, input, planes, sum);
    else if (kind == Kind.Diagonal) applyDiagonal<T, N, N1>(term.x, scale, input, line, planes, sum);
    else if (kind == Kind.Kronecker) {
      const lower = operator.columnOrder != n;
      if (lower) moveCorner<T>(input, operator.columnOrder, slot(4), n, planes, false);
      const result = applyKronecker<T, N>(term, lower ? slot(4) : input, lower ? pitch : line, planes);
      addLines<T, N>(scale, result, result == input ? line : pitch, planes, sum);
    }
  }
}

/** slot 0 = source + that sum */
@inline function sumTensorTerms<T, N>(operator: Operator, terms: usize, end: usize, sign: f64, x: usize, source: usize, planes: i32, direction: i32): void {
  const n = <i32>offsetof<N>(), inRegisters = isPlane<T, N>(planes) && operator.rowOrder == operator.columnOrder;
  if (isPlane<T, N>(planes) && inRegisters) {
    if (!sumPlaneTerms<N>(terms, end, sign, x, source ? source : zeros(), direction)) return;
  } else if (operator.rowOrder == n) pad<T, N>(source, planes, slot(0));
  else moveCorner<T>(source, operator.rowOrder, slot(0), n, planes, false);
  addTensorTerms<T, N>(operator, terms, end, sign, x, !inRegisters, planes, direction);
}

/** Fewer rows do not repay the gathering of their factors. */
const LEAST_RUN = 4;

/** How many rows from `index` on, but before `stop`, share its stencil. */
@inline function runLength(rows: usize, index: i32, stop: i32, direction: i32): i32 {
  const stencil = rowAt(rows, index).stencil;
  let next = index + direction;
  while (next != stop && rowAt(rows, next).stencil == stencil) next += direction;
  return (next - index) * direction;
}

function multiplyRows<T, N>(begin: i32, end: i32, line: Line, operator: Operator, sign: f64, x: usize, source: usize, target: usize): void {
  const n = <i32>offsetof<N>(), planes = operator.dimension == 3 ? n : 1;
  const rowBytes = <usize>operator.rowSize * sizeof<T>(), columnBytes = <usize>operator.columnSize * sizeof<T>();
  const rows = line.rows, stencils = line.stencils;
  x += <usize>line.base * columnBytes;
  for (let index = begin; index < end; index++) {
    const row = rowAt(rows, index), stencil = changetype<Stencil>(stencils + row.stencil);
    const base = x + <usize>row.base * columnBytes, result = target + <usize>index * rowBytes;
    let start = source ? source + <usize>index * rowBytes : 0;
    const run = n > 0 && stencil.isStar ? runLength(rows, index, end, 1) : 0;
    if (n > 0 && run >= LEAST_RUN) {
      gatherStar<T>(stencil.terms, n, operator.dimension, sign, changetype<Term>(stencil.upperEnd), false, 0);
      applyStar<T, N>(stencil.terms, operator.dimension, run, 1, base, start ? start : zeros(), start ? 1 : 0, result);
      index += run - 1;
      continue;
    }
    if (n == 0 || stencil.hasDense) {
      sumDenseTerms<T>(operator, stencil.terms, stencil.end, sign, base, 1, start, slot(1), false);
      start = slot(1);
    }
    if (n == 0) copyElement(start, result, rowBytes);
    else {
      sumTensorTerms<T, N>(operator, stencil.terms, stencil.end, sign, base, start, planes, 1);
      if (operator.rowOrder == n) unpad<T, N>(slot(0), planes, result);
      else moveCorner<T>(result, operator.rowOrder, slot(0), n, planes, true);
    }
  }
}

/** Solves with the diagonal block for the defect in slot 0, and relaxes towards the result. */
@inline function relaxTensor<T, N>(operator: Operator, inverse: Term, weight: f64, keep: f64, old: usize, planes: i32, target: usize): void {
  const pitch = (offsetof<N>() * sizeof<T>() + 15) & ~15;
  if (inverse.kind == Kind.Diagonal) {
    relaxLines<T, N, N1>(inverse.x, <T>(weight * inverse.scale), slot(0), <T>keep, old, planes, target);
  } else if (inverse.kind == Kind.Kronecker) {
    // Fast diagonalisation: V Λ⁻¹ Vᵀ.
    const eigenvalues = changetype<Term>(changetype<usize>(inverse) + TERM_BYTES);
    const back = changetype<Term>(changetype<usize>(inverse) + 2 * TERM_BYTES);
    const modes = applyKronecker<T, N>(inverse, slot(0), pitch, planes);
    applyDiagonal<T, N, N0>(eigenvalues.x, v128.splat<T>(<T>eigenvalues.scale), modes, pitch, planes, slot(0));
    relaxLines<T, N, N0>(0, <T>weight, applyKronecker<T, N>(back, slot(0), pitch, planes), <T>keep, old, planes, target);
  } else {
    unpad<T, N>(slot(0), planes, slot(1));
    relaxDense<T>(operator, inverse, weight, slot(1), keep, old, slot(2), target, false);
  }
}

function relaxRows<T, N>(begin: i32, end: i32, line: Line, operator: Operator, weight: f64, flags: i32, x: usize, b: usize, target: usize): void {
  const n = <i32>offsetof<N>(), planes = operator.dimension == 3 ? n : 1;
  const bytes = <usize>operator.rowSize * sizeof<T>();
  const keep = flags & FROM_ZERO ? 0 : 1 - weight;
  // From zero, any finite values serve as the old ones, and x may lie on pages that were never written.
  const old = flags & FROM_ZERO ? b : x;
  const direction = flags & BACKWARD ? -1 : 1;
  const rows = line.rows, stencils = line.stencils;
  for (let index = flags & BACKWARD ? end - 1 : begin; index >= begin && index < end; index += direction) {
    const stencil = changetype<Stencil>(stencils + rowAt(rows, index).stencil), at = <usize>index * bytes;
    const run = n > 0 && stencil.isStar && !(flags & FROM_ZERO) ? runLength(rows, index, direction > 0 ? end : begin - 1, direction) : 0;
    if (n > 0 && run >= LEAST_RUN) {
      gatherStar<T>(stencil.terms, n, operator.dimension, -1, stencil.inverse, true, weight);
      applyStar<T, N>(stencil.terms, operator.dimension, run, direction, x + at, b + at, direction, target + at);
      index += (run - 1) * direction;
      continue;
    }
    const termsEnd = flags & FROM_ZERO ? stencil.lowerEnd : stencil.upperEnd;
    let defect = b + at;
    if (stencil.hasDense) {
      sumDenseTerms<T>(operator, stencil.terms, termsEnd, -1, x + at, 1, defect, slot(1), direction < 0);
      defect = slot(1);
    }
    if (n == 0) relaxDense<T>(operator, stencil.inverse, weight, defect, keep, old + at, slot(2), target + at, direction < 0);
    else {
      sumTensorTerms<T, N>(operator, stencil.terms, termsEnd, -1, x + at, defect, planes, direction);
      relaxTensor<T, N>(operator, stencil.inverse, weight, keep, old + at, planes, target + at);
    }
  }
}

@inline function runOrder<T, N>(begin: i32, end: i32, line: Line, operator: Operator, factor: f64, task: i32, x: usize, b: usize, target: usize): void {
  if (task == MULTIPLY) multiplyRows<T, N>(begin, end, line, operator, factor, x, b, target);
  else relaxRows<T, N>(begin, end, line, operator, factor, task, x, b, target);
}

@inline function runPrecision<T>(begin: i32, end: i32, line: Line, operator: Operator, factor: f64, task: i32, x: usize, b: usize, target: usize): void {
  const order = operator.order;
  if (order == 0) runOrder<T, N0>(begin, end, line, operator, factor, task, x, b, target);
  else if (order == 2) runOrder<T, N2>(begin, end, line, operator, factor, task, x, b, target);
  else if (order == 3) runOrder<T, N3>(begin, end, line, operator, factor, task, x, b, target);
  else if (order == 4) runOrder<T, N4>(begin, end, line, operator, factor, task, x, b, target);
  else if (order == 5) runOrder<T, N5>(begin, end, line, operator, factor, task, x, b, target);
  else if (order == 6) runOrder<T, N6>(begin, end, line, operator, factor, task, x, b, target);
  else if (order == 7) runOrder<T, N7>(begin, end, line, operator, factor, task, x, b, target);
  else if (order == 8) runOrder<T, N8>(begin, end, line, operator, factor, task, x, b, target);
  else runOrder<T, N9>(begin, end, line, operator, factor, task, x, b, target);
}

/** One sweep over the rows [begin, end): Gauss–Seidel if `target` is x, else Jacobi. */
export function relax(begin: i32, end: i32, address: usize, weight: f64, flags: i32, x: usize, b: usize, target: usize): void {
  const operator = changetype<Operator>(address);
  if (begin == end) return;
  const length = operator.lineLength, first = begin / length, last = (end - 1) / length;
  for (let step = 0; step <= last - first; step++) {
    const index = flags != MULTIPLY && flags & BACKWARD ? last - step : first + step;
    const line = changetype<Line>(operator.lines + <usize>index * offsetof<Line>());
    const from = max(begin, index * length), to = min(end, (index + 1) * length);
    if (operator.bytesPerValue == 4) runPrecision<f32>(from, to, line, operator, weight, flags, x, b, target);
    else runPrecision<f64>(from, to, line, operator, weight, flags, x, b, target);
  }
}

/** target = source + sign · A x, on the rows [begin, end). `source` may be absent, or the target itself. */
export function multiply(begin: i32, end: i32, address: usize, sign: f64, x: usize, source: usize, target: usize): void {
  relax(begin, end, address, sign, MULTIPLY, x, source, target);
}
