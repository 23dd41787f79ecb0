// The terms of a pointwise row at a hanging face, in the symbols of pointwise-lines.ts. The lines of the two cells do not
// meet there, so traces are carried across: by R from the larger cell to the smaller, and back by its transpose.
// A trace is n^(d − 1) doubles in slot 2. Slot 3 holds a stand-in for the cells below.
import { Cells, Contact, HANGING } from './pointwise-cells';
import { slot } from './scratch';
import { recordAt, wordAt } from './setup/list';
import { entry, realAt, setReal, spanAdd, zeroBytes } from './spans';

const enum Trace {
  Own,
  Beyond,
  Halfway,
  Incoming,
  Flux,
  Total,
}

@inline function trace(which: Trace): usize {
  return entry(slot(2), 96 * which);
}

@inline function traceLength(cells: Cells): i32 {
  return cells.dimension == 3 ? cells.order * cells.order : cells.order;
}

@inline function cleared(cells: Cells, which: Trace): usize {
  zeroBytes(trace(which), <usize>traceLength(cells) << 3);
  return trace(which);
}

/** In entries, where lines along x are `pitch` long: the step along an axis, and the start of its line (j, k). */
@inline function stepAlong(n: i32, pitch: i32, axis: i32): i32 {
  return axis == 0 ? 1 : axis == 1 ? pitch : n * pitch;
}

@inline function lineStart(n: i32, pitch: i32, axis: i32, j: i32, k: i32): i32 {
  return j * (axis == 0 ? pitch : 1) + k * (axis == 2 ? pitch : n * pitch);
}

@inline function valueAt<T>(values: usize, index: i32): f64 {
  return <f64>load<T>(values + <usize>index * sizeof<T>());
}

@inline function cellOf<T>(cells: Cells, values: usize, cell: i32): usize {
  return values + <usize>cell * <usize>(traceLength(cells) * cells.order) * sizeof<T>();
}

/** l·u or r·u on every line. */
function traceOf<T>(cells: Cells, x: usize, cell: i32, axis: i32, upper: i32, which: Trace): usize {
  const n = cells.order, step = stepAlong(n, n, axis), end = entry(cells.lineBasis, upper * n), u = cellOf<T>(cells, x, cell);
  for (let k = 0, to = 0; to < traceLength(cells); k++) {
    for (let j = 0; j < n; j++) {
      let sum: f64 = 0;
      for (let i = 0, at = lineStart(n, n, axis, j, k); i < n; i++, at += step) sum += realAt(end, i) * valueAt<T>(u, at);
      setReal(trace(which), to++, sum);
    }
  }
  return trace(which);
}

/** target += scale · (l or r) ⊗ values, for an element whose lines along x are `pitch` entries long. */
function addLifted<T>(cells: Cells, axis: i32, upper: i32, scale: f64, values: usize, target: usize, pitch: i32): void {
  const n = cells.order, step = <usize>stepAlong(n, pitch, axis) * sizeof<T>(), end = entry(cells.lineBasis, upper * n);
  for (let k = 0, from = 0; from < traceLength(cells); k++) {
    for (let j = 0; j < n; j++) {
      const value = scale * realAt(values, from++);
      for (let i = 0, at = target + <usize>lineStart(n, pitch, axis, j, k) * sizeof<T>(); i < n; i++, at += step) {
        store<T>(at, <T>(load<T>(at) + value * realAt(end, i)));
      }
    }
  }
}

/** to += scale · R from, or else Rᵀ from. Each of R's factors is followed by its transpose. */
function carry(cells: Cells, contact: Contact, toSmaller: bool, scale: f64, from: usize, to: usize): void {
  const n = cells.order, lines = traceLength(cells) / n, skip = toSmaller ? 0 : n * n;
  const first = entry(contact.first, skip), halfway = lines > 1 ? cleared(cells, Trace.Halfway) : to;
  for (let k = 0; k < lines; k++) for (let j = 0; j < n; j++) spanAdd(scale * realAt(from, j + n * k), entry(first, n * j), entry(halfway, n * k), n);
  if (lines == 1) return;
  for (let k = 0; k < n; k++) for (let i = 0; i < n; i++) spanAdd(realAt(contact.second, skip + i + n * k), entry(halfway, n * k), entry(to, n * i), n);
}

@inline function firstContact(cells: Cells, cell: i32, side: i32): Contact {
  return recordAt<Contact>(cells.contacts, HANGING - wordAt(cells.neighbours, 2 * cells.dimension * cell + side));
}

@inline function nextContact(contact: Contact): Contact {
  return recordAt<Contact>(changetype<usize>(contact), 1);
}

/** r·u₋, projected onto a cell's lower face. */
function incoming<T>(cells: Cells, x: usize, cell: i32, axis: i32): usize {
  const result = cleared(cells, Trace.Incoming);
  for (let contact = firstContact(cells, cell, 2 * axis); ; contact = nextContact(contact)) {
    const beyond = traceOf<T>(cells, x, contact.neighbour, axis, 1, Trace.Beyond);
    carry(cells, contact, contact.isLarger != 0, contact.isLarger ? 1 : contact.share, beyond, result);
    if (contact.isLast) break;
  }
  return result;
}

/** c l·f of the cell above a contact, in units of μ. It leaves that cell's l·u in the trace Beyond. */
function fluxAbove<T>(cells: Cells, x: usize, contact: Contact, axis: i32): usize {
  const n = cells.order, cell = contact.neighbour, step = stepAlong(n, n, axis), inflow = incoming<T>(cells, x, cell, axis);
  const u = cellOf<T>(cells, x, cell), mu = cellOf<T>(cells, cells.mu, cell), atLower = traceOf<T>(cells, x, cell, axis, 0, Trace.Beyond);
  // After l and r come the rows of F: those without a Dirichlet side above, and then those with one.
  const forward = entry(cells.lineBasis, 2 * n + contact.hasDirichletAbove * n * n), c = realAt(cells.stiffness, cell * cells.dimension + axis);
  for (let k = 0, to = 0; to < traceLength(cells); k++) {
    for (let j = 0; j < n; j++, to++) {
      const start = lineStart(n, n, axis, j, k), below = realAt(atLower, to) - realAt(inflow, to);
      let sum: f64 = 0;
      for (let i = 0; i < n; i++) {
        let slope = realAt(cells.lineBasis, i) * below;
        for (let m = 0; m < n; m++) slope += realAt(forward, m + n * i) * valueAt<T>(u, start + m * step);
        sum += realAt(cells.lineBasis, i) * valueAt<T>(mu, start + i * step) * slope;
      }
      setReal(trace(Trace.Flux), to, c * sum);
    }
  }
  return trace(Trace.Flux);
}

/** An element of the cell's own size whose r·u is what comes in through its hanging lower face. */
export function standInBelow<T>(cells: Cells, x: usize, cell: i32, axis: i32): usize {
  const n = cells.order;
  zeroBytes(slot(3), <usize>(n * traceLength(cells)) * sizeof<T>() + 16);
  addLifted<T>(cells, axis, 1, 1 / <f64>(n * n), incoming<T>(cells, x, cell, axis), slot(3), n);
  return slot(3);
}

/** Adds to the padded sum in slot 0 the penalties on a hanging side, and on an upper one the fluxes of the cells beyond. */
export function addHangingSide<T>(cells: Cells, x: usize, cell: i32, side: i32, factor: f64): void {
  const axis = side >> 1, upper = side & 1, length = traceLength(cells);
  const own = traceOf<T>(cells, x, cell, axis, upper, Trace.Own), total = cleared(cells, Trace.Total);
  for (let contact = firstContact(cells, cell, side); ; contact = nextContact(contact)) {
    const beyond = trace(Trace.Beyond), flux = upper ? fluxAbove<T>(cells, x, contact, axis) : cleared(cells, Trace.Flux);
    if (!upper) traceOf<T>(cells, x, contact.neighbour, axis, 1, Trace.Beyond);
    const ofFlux = contact.isLarger ? cells.muUnit * contact.share : cells.muUnit;
    for (let at = 0; at < length; at++) setReal(beyond, at, -contact.penalty * realAt(beyond, at) - ofFlux * realAt(flux, at));
    // The jump is taken on the smaller cell's face.
    if (contact.isLarger) spanAdd(contact.penalty, own, total, length);
    else carry(cells, contact, true, contact.penalty, own, beyond);
    carry(cells, contact, contact.isLarger != 0, 1, beyond, total);
    if (contact.isLast) break;
  }
  const lanes = 16 / <i32>sizeof<T>();
  addLifted<T>(cells, axis, upper, factor, total, slot(0), (cells.order + lanes - 1) & -lanes);
}
