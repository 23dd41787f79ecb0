// Generics take types, not numbers. `offsetof<N4>()` is the constant 4, so these tags specialise a kernel.

@unmanaged export class N0 {}
@unmanaged export class N1 extends N0 { a: u8; }
@unmanaged export class N2 extends N1 { b: u8; }
@unmanaged export class N3 extends N2 { c: u8; }
@unmanaged export class N4 extends N3 { d: u8; }
@unmanaged export class N5 extends N4 { e: u8; }
@unmanaged export class N6 extends N5 { f: u8; }
@unmanaged export class N7 extends N6 { g: u8; }
@unmanaged export class N8 extends N7 { h: u8; }
@unmanaged export class N9 extends N8 { i: u8; }

/** Marks a loop bound, a constant of at most 9, for build/unroll-transform.js. */
@inline export function unrolled(trips: i32): i32 {
  return trips;
}
