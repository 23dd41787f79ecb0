import { slot } from './scratch';
import { multiplyAdd, storeLeading } from './simd';

/** Copies up to 4 rows of A, scaled, so that the inner loop reads them in sequence. */
@inline function packPanel(a: usize, rows: i32, depth: i32, aRow: usize, aColumn: usize, scale: f64): void {
  const end = slot(0) + (<usize>depth << 5);
  for (let at = slot(0); at < end; at += 32, a += aColumn) {
    store<f64>(at, scale * load<f64>(a));
    store<f64>(at, rows > 1 ? scale * load<f64>(a + aRow) : 0, 8);
    store<f64>(at, rows > 2 ? scale * load<f64>(a + aRow * 2) : 0, 16);
    store<f64>(at, rows > 3 ? scale * load<f64>(a + aRow * 3) : 0, 24);
  }
}

@inline function addColumn(c: usize, upper: v128, lower: v128, rows: i32): void {
  storeLeading(c, f64x2.add(v128.load(c), upper), <usize>rows << 3);
  if (rows > 2) storeLeading(c + 16, f64x2.add(v128.load(c, 16), lower), <usize>(rows - 2) << 3);
}

const PANEL_DEPTH = 256;

/** C (m × n) += scale · A (m × k) B (k × n). Strides are in bytes, so A and B may be transposed. */
export function gemm(
  m: i32, n: i32, k: i32, scale: f64,
  a: usize, aRow: usize, aColumn: usize,
  b: usize, bRow: usize, bColumn: usize,
  c: usize, cColumn: usize,
): void {
  for (let first = 0; first < k; first += PANEL_DEPTH, a += aColumn * PANEL_DEPTH, b += bRow * PANEL_DEPTH) {
    const depth = min(PANEL_DEPTH, k - first);
    for (let i = 0; i < m; i += 4) {
      const rows = min(4, m - i);
      // A few columns do not repay a copy.
      const inPlace = n <= 16 && aRow == 8 && rows == 4 && scale == 1;
      if (!inPlace) packPanel(a + <usize>i * aRow, rows, depth, aRow, aColumn, scale);
      const panelStart = inPlace ? a + (<usize>i << 3) : slot(0), step: usize = inPlace ? aColumn : 32;
      const panelEnd = panelStart + <usize>depth * step;
      for (let j = 0; j < n; j += 4) {
        // Past the last column, read the first again and drop the result.
        const second = j + 1 < n ? bColumn : 0;
        const third = j + 2 < n ? bColumn * 2 : 0;
        const fourth = j + 3 < n ? bColumn * 3 : 0;
        let upper0 = f64x2.splat(0), upper1 = upper0, upper2 = upper0, upper3 = upper0;
        let lower0 = upper0, lower1 = upper0, lower2 = upper0, lower3 = upper0;
        let from = b + <usize>j * bColumn;
        let panel = panelStart;
        do {
          const upper = v128.load(panel), lower = v128.load(panel, 16);
          let factor = v128.load64_splat(from);
          upper0 = multiplyAdd<f64>(upper, factor, upper0);
          lower0 = multiplyAdd<f64>(lower, factor, lower0);
          factor = v128.load64_splat(from + second);
          upper1 = multiplyAdd<f64>(upper, factor, upper1);
          lower1 = multiplyAdd<f64>(lower, factor, lower1);
          factor = v128.load64_splat(from + third);
          upper2 = multiplyAdd<f64>(upper, factor, upper2);
          lower2 = multiplyAdd<f64>(lower, factor, lower2);
          factor = v128.load64_splat(from + fourth);
          upper3 = multiplyAdd<f64>(upper, factor, upper3);
          lower3 = multiplyAdd<f64>(lower, factor, lower3);
          from += bRow;
        } while ((panel += step) != panelEnd);
        const to = c + (<usize>i << 3) + <usize>j * cColumn;
        addColumn(to, upper0, lower0, rows);
        if (j + 1 < n) addColumn(to + cColumn, upper1, lower1, rows);
        if (j + 2 < n) addColumn(to + 2 * cColumn, upper2, lower2, rows);
        if (j + 3 < n) addColumn(to + 3 * cColumn, upper3, lower3, rows);
      }
    }
  }
}
