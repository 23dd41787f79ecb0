// Puts similar functions next to each other, since LZMA spends fewer bits on a match that is near. Their code stays the same.
import binaryen from 'assemblyscript/binaryen';

const CODE_SECTION = 10;

function bodiesOf(binary) {
  let at = 8;
  const count = () => {
    for (let value = 0, shift = 0; ; shift += 7) {
      value |= (binary[at] & 127) << shift;
      if (binary[at++] < 128) return value;
    }
  };
  const sized = () => {
    const length = count();
    return binary.subarray(at, (at += length));
  };
  while (binary[at++] !== CODE_SECTION) sized();
  count();
  return Array.from({ length: count() }, sized);
}

/** A chain in which each body is followed by the one that shares most of its runs of four bytes. */
function orderOf(bodies) {
  const runs = bodies.map(
    (body) => new Set(Array.from({ length: Math.max(0, body.length - 3) }, (_, at) => body.readInt32LE(at))),
  );
  const likeness = (a, b) => {
    let shared = 0;
    for (const run of a) shared += b.has(run);
    return shared / (1 + a.size + b.size - shared);
  };
  const [order, left] = [[], bodies.map((_, index) => index)];
  for (let last = new Set(); left.length > 0; last = runs[order.at(-1)]) {
    const scores = left.map((index) => likeness(last, runs[index]));
    order.push(...left.splice(scores.indexOf(Math.max(...scores)), 1));
  }
  return order;
}

function reorder(module, order) {
  const functions = order.map((index) => binaryen.getFunctionInfo(module.getFunctionByIndex(index)));
  for (const { name, params, results, vars, body } of functions) {
    module.removeFunction(name);
    module.addFunction(name, params, results, vars, body);
  }
}

export default class FunctionOrderTransform {
  /** The compiler has no hook between optimising and writing. */
  afterCompile(module) {
    const emitBinary = module.emitBinary.bind(module);
    module.emitBinary = (...args) => {
      reorder(module, orderOf(bodiesOf(Buffer.from(emitBinary()))));
      return emitBinary(...args);
    };
  }
}
