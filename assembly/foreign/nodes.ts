// Nodes are three doubles each, whatever the dimension.
import { entry } from '../spans';

@inline export function nodeAt(nodes: usize, index: i32): usize {
  return entry(nodes, 3 * index);
}

@inline export function squaredDistance(nodes: usize, first: i32, second: i32): f64 {
  const a = nodeAt(nodes, first), b = nodeAt(nodes, second);
  const x = load<f64>(a) - load<f64>(b), y = load<f64>(a, 8) - load<f64>(b, 8), z = load<f64>(a, 16) - load<f64>(b, 16);
  return x * x + y * y + z * z;
}
