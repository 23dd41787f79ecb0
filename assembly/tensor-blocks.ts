// Blocks in tensor form, for N points per axis. An element is `planes` (1 or N) planes of N lines along x.
// In a vector the lines are packed; in scratch each is padded to whole SIMD vectors, its `pitch`.
import { N0, N1, unrolled } from './constants';
import { Term } from './operator';
import { slot } from './scratch';
import { laneSum, multiplyAdd, storeLeading } from './simd';

/** Pads the lines of an element, or writes zeros without one. */
@inline export function pad<T, N>(source: usize, planes: i32, sum: usize): void {
  const n = <i32>offsetof<N>(), line = n * sizeof<T>(), vectors = (line + 15) >> 4, pitch = vectors << 4;
  const end = sum + <usize>(planes * n * pitch);
  if (source) {
    do {
      for (let j = 0; j < unrolled(n); j++) for (let c = 0; c < unrolled(vectors); c++) {
        v128.store(sum, v128.load(source, j * line + 16 * c), j * pitch + 16 * c);
      }
      source += n * line;
    } while ((sum += n * pitch) < end);
  } else {
    do {
      for (let j = 0; j < unrolled(n); j++) for (let c = 0; c < unrolled(vectors); c++) {
        v128.store(sum, f32x4.splat(0), j * pitch + 16 * c);
      }
    } while ((sum += n * pitch) < end);
  }
}

export function unpad<T, N>(sum: usize, planes: i32, target: usize): void {
  const n = <i32>offsetof<N>(), line = n * sizeof<T>(), vectors = (line + 15) >> 4, pitch = vectors << 4;
  const end = sum + <usize>(planes * n * pitch);
  do {
    for (let j = 0; j < unrolled(n); j++) for (let c = 0; c < unrolled(vectors); c++) {
      storeLeading(target + (j * line + 16 * c), v128.load(sum, j * pitch + 16 * c), line - 16 * c);
    }
    target += n * line;
  } while ((sum += n * pitch) < end);
}

/** sum += scale · u vᵀ along x. `factors` holds v and then u, each as a padded line. */
@inline export function addRankOneAlongLines<T, N>(factors: usize, scale: v128, x: usize, planes: i32, sum: usize): void {
  const n = <i32>offsetof<N>(), line = n * sizeof<T>(), vectors = (line + 15) >> 4, pitch = vectors << 4;
  const end = sum + <usize>(planes * n * pitch);
  const v0 = v128.load(factors), u0 = v128.mul<T>(scale, v128.load(factors, pitch));
  do {
    for (let j = 0; j < unrolled(n); j++) {
      let trace = v128.mul<T>(v0, v128.load(x, j * line));
      for (let c = 0; c < unrolled(vectors - 1); c++) {
        trace = multiplyAdd<T>(v128.load(factors, 16 * c + 16), v128.load(x, j * line + 16 * c + 16), trace);
      }
      trace = laneSum<T>(trace);
      v128.store(sum, multiplyAdd<T>(u0, trace, v128.load(sum, j * pitch)), j * pitch);
      trace = v128.mul<T>(scale, trace);
      for (let c = 0; c < unrolled(vectors - 1); c++) {
        const at = j * pitch + 16 * c + 16;
        v128.store(sum, multiplyAdd<T>(v128.load(factors, pitch + 16 * c + 16), trace, v128.load(sum, at)), at);
      }
    }
    x += n * line;
  } while ((sum += n * pitch) < end);
}

/** sum += scale · u vᵀ along y (Step = N1) or z (Step = N). `factors` holds v and then u, each entry splatted. */
@inline export function addRankOneAcrossLines<T, N, Step>(factors: usize, scale: v128, x: usize, planes: i32, sum: usize): void {
  const n = <i32>offsetof<N>(), line = n * sizeof<T>(), vectors = (line + 15) >> 4, pitch = vectors << 4;
  const step = <i32>offsetof<Step>(), advance = n / step;
  const end = sum + <usize>(planes * advance * pitch);
  do {
    for (let c = 0; c < unrolled(vectors); c++) {
      let trace = v128.mul<T>(v128.load(factors), v128.load(x, 16 * c));
      for (let j = 0; j < unrolled(n - 1); j++) {
        trace = multiplyAdd<T>(v128.load(factors, 16 * j + 16), v128.load(x, (j + 1) * step * line + 16 * c), trace);
      }
      trace = v128.mul<T>(scale, trace);
      for (let i = 0; i < unrolled(n); i++) {
        const at = i * step * pitch + 16 * c;
        v128.store(sum, multiplyAdd<T>(v128.load(factors, 16 * (n + i)), trace, v128.load(sum, at)), at);
      }
    }
    x += advance * line;
  } while ((sum += advance * pitch) < end);
}

/** target = scale · table ⊙ x, added to it if Add = N1. The lines of x are `xPitch` apart. */
export function applyDiagonal<T, N, Add>(table: usize, scale: v128, x: usize, xPitch: usize, planes: i32, target: usize): void {
  const n = <i32>offsetof<N>(), vectors = (n * sizeof<T>() + 15) >> 4, pitch = vectors << 4;
  const end = target + <usize>(planes * n * pitch);
  do {
    for (let j = 0; j < unrolled(n); j++) {
      for (let c = 0; c < unrolled(vectors); c++) {
        const at = j * pitch + 16 * c;
        const product = v128.mul<T>(v128.load(table, at), v128.load(x, 16 * c));
        v128.store(target, offsetof<Add>() ? multiplyAdd<T>(scale, product, v128.load(target, at)) : v128.mul<T>(scale, product), at);
      }
      x += xPitch;
    }
    table += n * pitch;
  } while ((target += n * pitch) < end);
}

/** target = keep · old + weight · table ⊙ defect, or without the table if Scaled = N0. */
export function relaxLines<T, N, Scaled>(table: usize, weight: T, defect: usize, keep: T, old: usize, planes: i32, target: usize): void {
  const n = <i32>offsetof<N>(), line = n * sizeof<T>(), vectors = (line + 15) >> 4, pitch = vectors << 4;
  const end = defect + <usize>(planes * n * pitch);
  const weights = v128.splat<T>(weight), keeps = v128.splat<T>(keep);
  do {
    for (let j = 0; j < unrolled(n); j++) for (let c = 0; c < unrolled(vectors); c++) {
      const factor = offsetof<Scaled>() ? v128.mul<T>(weights, v128.load(table, j * pitch + 16 * c)) : weights;
      const kept = v128.mul<T>(keeps, v128.load(old, j * line + 16 * c));
      const value = multiplyAdd<T>(factor, v128.load(defect, j * pitch + 16 * c), kept);
      storeLeading(target + (j * line + 16 * c), value, line - 16 * c);
    }
    table += n * pitch;
    old += n * line;
    target += n * line;
  } while ((defect += n * pitch) < end);
}

/** Divides padded modes by `shift` plus a multiple of one eigenvalue per axis. Those along y and z are splatted. */
export function divideModes<T, N>(
  modes: usize, planes: i32, shift: v128, alongX: usize, alongY: usize, alongZ: usize, weightX: v128, weightY: v128, weightZ: v128,
): void {
  const n = <i32>offsetof<N>(), vectors = (n * sizeof<T>() + 15) >> 4;
  for (let k = 0; k < planes; k++) {
    const ofPlane = multiplyAdd<T>(weightZ, v128.load(alongZ + 16 * k), shift);
    for (let j = 0; j < n; j++, modes += 16 * vectors) {
      const ofLine = multiplyAdd<T>(weightY, v128.load(alongY + 16 * j), ofPlane);
      for (let c = 0; c < unrolled(vectors); c++) {
        v128.store(modes, v128.div<T>(v128.load(modes, 16 * c), multiplyAdd<T>(weightX, v128.load(alongX, 16 * c), ofLine)), 16 * c);
      }
    }
  }
}

@inline function loadInput<T, Across>(x: usize): v128 {
  return offsetof<Across>() ? v128.load(x) : v128.load_splat<T>(x);
}

/**
 * The one contraction behind every Kronecker block: output i is Σⱼ matrix[i][j] · input j.
 * Along x (Across = N0) inputs are splatted scalars and outputs are the vectors of a line; across lines
 * (N1) both are vectors and the matrix is splatted.
 */
@inline export function contract<T, N, Across>(matrix: usize, x: usize, xStep: usize, target: usize, targetStep: usize): void {
  const n = <i32>offsetof<N>(), outputs = offsetof<Across>() ? n : (n * <i32>sizeof<T>() + 15) >> 4;
  const x0 = loadInput<T, Across>(x), x1 = loadInput<T, Across>((x += xStep));
  const x2 = n > 2 ? loadInput<T, Across>((x += xStep)) : x0;
  const x3 = n > 3 ? loadInput<T, Across>((x += xStep)) : x0;
  const x4 = n > 4 ? loadInput<T, Across>((x += xStep)) : x0;
  const x5 = n > 5 ? loadInput<T, Across>((x += xStep)) : x0;
  const x6 = n > 6 ? loadInput<T, Across>((x += xStep)) : x0;
  const x7 = n > 7 ? loadInput<T, Across>((x += xStep)) : x0;
  const x8 = n > 8 ? loadInput<T, Across>(x + xStep) : x0;
  for (let i = 0; i < unrolled(outputs); i++) {
    const row = 16 * n * i;
    let even = v128.mul<T>(x0, v128.load(matrix, row)), odd = v128.mul<T>(x1, v128.load(matrix, row + 16));
    if (n > 2) even = multiplyAdd<T>(x2, v128.load(matrix, row + 32), even);
    if (n > 3) odd = multiplyAdd<T>(x3, v128.load(matrix, row + 48), odd);
    if (n > 4) even = multiplyAdd<T>(x4, v128.load(matrix, row + 64), even);
    if (n > 5) odd = multiplyAdd<T>(x5, v128.load(matrix, row + 80), odd);
    if (n > 6) even = multiplyAdd<T>(x6, v128.load(matrix, row + 96), even);
    if (n > 7) odd = multiplyAdd<T>(x7, v128.load(matrix, row + 112), odd);
    if (n > 8) even = multiplyAdd<T>(x8, v128.load(matrix, row + 128), even);
    v128.store(target, v128.add<T>(even, odd));
    target += targetStep;
  }
}

function contractAlongLines<T, N>(matrix: usize, x: usize, xPitch: usize, planes: i32, target: usize): void {
  const n = <i32>offsetof<N>(), pitch = (n * sizeof<T>() + 15) & ~15;
  const end = target + <usize>(planes * n * pitch);
  do {
    contract<T, N, N0>(matrix, x, sizeof<T>(), target, 16);
    x += xPitch;
  } while ((target += pitch) < end);
}

/** Along y (step = 1) or z (step = N). */
export function contractAcrossLines<T, N>(matrix: usize, x: usize, xPitch: usize, step: usize, planes: i32, target: usize): void {
  const n = offsetof<N>(), pitch = (n * sizeof<T>() + 15) & ~15;
  const advance = step == 1 ? n : 1;
  const end = target + <usize>planes * advance * pitch;
  do {
    let at: usize = 0;
    do contract<T, N, N1>(matrix, x + at, step * xPitch, target + at, step * pitch);
    while ((at += 16) < pitch);
    x += advance * xPitch;
  } while ((target += advance * pitch) < end);
}

@inline function otherSlot(taken: usize): usize {
  return taken == slot(2) ? slot(3) : slot(2);
}

/** Applies a Kronecker term without its scale. Returns slot 2 or 3, or x itself for the identity. */
export function applyKronecker<T, N>(term: Term, x: usize, xPitch: usize, planes: i32): usize {
  const pitch = (offsetof<N>() * sizeof<T>() + 15) & ~15;
  if (term.x) {
    contractAlongLines<T, N>(term.x, x, xPitch, planes, otherSlot(x));
    x = otherSlot(x);
    xPitch = pitch;
  }
  if (term.y) {
    contractAcrossLines<T, N>(term.y, x, xPitch, 1, planes, otherSlot(x));
    x = otherSlot(x);
    xPitch = pitch;
  }
  if (term.z) {
    contractAcrossLines<T, N>(term.z, x, xPitch, offsetof<N>(), planes, otherSlot(x));
    x = otherSlot(x);
  }
  return x;
}

/** sum += scale · x */
export function addLines<T, N>(scale: v128, x: usize, xPitch: usize, planes: i32, sum: usize): void {
  const n = <i32>offsetof<N>(), vectors = (n * sizeof<T>() + 15) >> 4, pitch = vectors << 4;
  const end = sum + <usize>(planes * n * pitch);
  do {
    for (let j = 0; j < unrolled(n); j++) {
      for (let c = 0; c < unrolled(vectors); c++) {
        const at = j * pitch + 16 * c;
        v128.store(sum, multiplyAdd<T>(scale, v128.load(x, 16 * c), v128.load(sum, at)), at);
      }
      x += xPitch;
    }
  } while ((sum += n * pitch) < end);
}

/** Moves an element of lower order into the corner of a padded one, or with `outward` back. */
export function moveCorner<T>(packed: usize, order: i32, padded: usize, n: i32, planes: i32, outward: bool): void {
  const pitch = (<usize>n * sizeof<T>() + 15) & ~15, line = <usize>order * sizeof<T>();
  if (!outward) for (let at: usize = 0; at < <usize>(planes * n) * pitch; at += 16) v128.store(padded + at, f32x4.splat(0));
  if (!packed) return;
  for (let plane = 0; plane < min(planes, order); plane++) {
    for (let j = 0; j < order; j++, packed += line) {
      const corner = padded + <usize>(plane * n + j) * pitch;
      const from = outward ? corner : packed, to = outward ? packed : corner;
      for (let at: usize = 0; at < line; at += 16) storeLeading(to + at, v128.load(from + at), line - at);
    }
  }
}
