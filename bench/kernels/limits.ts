// Loops that run at the machine's limits, as WebAssembly can reach them.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BlockStore } from '../../src/blocks/block-store.js';
import { Vector, type Precision } from '../../src/runtime/vector.js';
import { timeRepeated } from '../measure/time.js';

const SOURCE = fileURLToPath(new URL('peak.as.ts', import.meta.url));
const CACHE = new URL('../../node_modules/.cache/bench/', import.meta.url);
const TURNS = 200_000;
const VECTOR_OPERATIONS = 24;

/** Returns a function that measures the bytes read per second. */
export function bandwidthMeter(bytes: number): () => number {
  const vector = new Vector(new BlockStore().heap, bytes / 8);
  vector.doubles.fill(1);
  return (): number => bytes / timeRepeated(() => vector.dot(vector));
}

/** Cached, because loading the compiler takes longer than measuring a kernel. */
async function compileLoop(): Promise<WebAssembly.Module> {
  const cached = new URL(`${createHash('sha256').update(readFileSync(SOURCE)).digest('hex')}.wasm`, CACHE);
  if (!existsSync(cached)) {
    const { default: asc } = await import('assemblyscript/asc');
    mkdirSync(CACHE, { recursive: true });
    const flags = ['-O3', '--enable', 'simd', '--runtime', 'stub', '--outFile', 'peak.wasm'];
    // From the project's root, the compiler would read asconfig.json and add the library's kernels.
    const { error } = await asc.main([basename(SOURCE), '--baseDir', dirname(SOURCE), ...flags], {
      writeFile: (_name: string, contents: Uint8Array | string): void => writeFileSync(cached, contents),
    });
    if (error) throw error;
  }
  return new WebAssembly.Module(readFileSync(cached));
}

/** Returns a function that measures the flops per second of 128-bit multiplications and additions. */
export async function peakMeter(precision: Precision): Promise<() => number> {
  const spin = new WebAssembly.Instance(await compileLoop()).exports.spin as (
    turns: number,
    seed: number,
  ) => number;
  const flops = (TURNS * VECTOR_OPERATIONS * 16) / precision;
  return (): number => flops / timeRepeated(() => spin(TURNS, 0.5));
}
