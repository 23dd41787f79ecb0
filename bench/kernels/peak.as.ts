// AssemblyScript: 96 flops per turn, in twelve independent chains, which hide the latency and fit the registers.
export function spin(turns: i32, seed: f32): f32 {
  const m = f32x4.splat(seed);
  let a = f32x4.splat(seed + 1);
  let b = f32x4.splat(seed + 2);
  let c = f32x4.splat(seed + 3);
  let d = f32x4.splat(seed + 4);
  let e = f32x4.splat(seed + 5);
  let f = f32x4.splat(seed + 6);
  let g = f32x4.splat(seed + 7);
  let h = f32x4.splat(seed + 8);
  let i = f32x4.splat(seed + 9);
  let j = f32x4.splat(seed + 10);
  let k = f32x4.splat(seed + 11);
  let l = f32x4.splat(seed + 12);
  for (let turn = 0; turn < turns; turn++) {
    a = f32x4.add(f32x4.mul(a, m), m);
    b = f32x4.add(f32x4.mul(b, m), m);
    c = f32x4.add(f32x4.mul(c, m), m);
    d = f32x4.add(f32x4.mul(d, m), m);
    e = f32x4.add(f32x4.mul(e, m), m);
    f = f32x4.add(f32x4.mul(f, m), m);
    g = f32x4.add(f32x4.mul(g, m), m);
    h = f32x4.add(f32x4.mul(h, m), m);
    i = f32x4.add(f32x4.mul(i, m), m);
    j = f32x4.add(f32x4.mul(j, m), m);
    k = f32x4.add(f32x4.mul(k, m), m);
    l = f32x4.add(f32x4.mul(l, m), m);
  }
  return total(a, b, c, d) + total(e, f, g, h) + total(i, j, k, l);
}

function total(a: v128, b: v128, c: v128, d: v128): f32 {
  return f32x4.extract_lane(f32x4.add(f32x4.add(a, b), f32x4.add(c, d)), 0);
}
