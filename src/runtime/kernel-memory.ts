// A WebAssembly memory with the kernels that work on it, and the addresses that it reserves.
//
// A 64-bit engine normally reserves 8 to 10 GiB for each memory, whatever its maximum, so as to catch stray accesses
// for free. Nothing that we ask for changes that. Node with the flag below reserves just the maximum.
import { InputError, TooLarge } from '../errors.js';
import { formatBytes } from '../validation/checks.js';
import { addressesLeft, inNode, textReader } from './host.js';
import type { Kernels } from './kernels.js';
import { kernelModule } from './module.js';

export const PAGE_BYTES = 65536;
/** WebAssembly's 32-bit address space, less a page so that no end address wraps. */
export const HEAP_LIMIT = 2 ** 32 - PAGE_BYTES;
/** Enough to unpack the kernels in. */
const FIRST_BYTES = 12 * PAGE_BYTES;
const FLAG = '--disable-wasm-trap-handler';

const hasFlag = (): boolean => inNode && [process.execArgv, process.env.NODE_OPTIONS].join().includes(FLAG);

function noAddressesLeft(): InputError {
  const dropSolvers = 'drop the solvers that you no longer need';
  const cause = !inNode
    ? `a browser has room for about 100 solvers at once, however small; ${dropSolvers}`
    : hasFlag()
      ? `raise ulimit -v, or ${dropSolvers}`
      : `Node reserves 10 GiB of it for each, however small; start Node (20.15 or later) with ${FLAG}, raise ulimit -v, or ${dropSolvers}`;
  return new InputError('problem', `there is no address space left for a solver's memory: ${cause}`);
}

let memoryCount = 0;

export class KernelMemory {
  /** Differs for each `memory`, so that workers know when they must be sent a new one. */
  id!: number;
  memory!: WebAssembly.Memory;
  module!: WebAssembly.Module;
  readonly kernels: Kernels;
  private instance!: Kernels;
  /**
   * Whether addresses are scarce and asking for fewer helps. The memory then reserves no more than its size, and grows
   * by moving, so that it leaves room for JavaScript and for other solvers.
   */
  protected readonly moves = hasFlag() && addressesLeft(textReader()) < Infinity;

  constructor(private readonly shared: boolean) {
    try {
      this.replace(FIRST_BYTES);
    } catch (error) {
      throw (error as Error).name === 'RangeError' ? noAddressesLeft() : error;
    }
    this.kernels = this.moves ? this.forwardingKernels() : this.instance;
  }

  /** Makes room for `needed` bytes and keeps the first `used`. If it moves, the kernels forget their scratch address. */
  protected grow(needed: number, used: number): void {
    const old = this.memory.buffer;
    // Pages cost nothing until they are touched, and every growth may set off a garbage collection.
    let generous = Math.max(needed, 2 * old.byteLength);
    // A move needs room for both copies, so the last one is made while the old copy is small.
    const left = this.moves ? addressesLeft(textReader()) : Infinity;
    if (generous > left / 8) generous = Math.max(1.25 * needed, (2 / 3) * left);
    for (const share of [1, 1 / 2, 1 / 8, 0]) {
      const bytes = Math.min(HEAP_LIMIT, needed + share * (generous - needed));
      try {
        if (this.moves) this.replace(bytes, new Uint8Array(old, 0, used));
        else this.memory.grow(Math.ceil((bytes - old.byteLength) / PAGE_BYTES));
        return;
      } catch {
        // Less may still be granted.
      }
    }
    const advice = `${this.moves ? 'raise ulimit -v, or ' : ''}use fewer cells or a lower degree`;
    throw new TooLarge(
      'problem',
      `needs ${formatBytes(needed)} of memory, which this runtime refused; ${advice}`,
    );
  }

  private replace(bytes: number, content?: Uint8Array): void {
    const initial = Math.ceil(bytes / PAGE_BYTES);
    const maximum = this.moves ? initial : 2 ** 32 / PAGE_BYTES;
    const memory = new WebAssembly.Memory({ initial, maximum, shared: this.shared });
    this.module = kernelModule(memory, this.shared);
    this.instance = new WebAssembly.Instance(this.module, { env: { memory } }).exports as unknown as Kernels;
    if (content) new Uint8Array(memory.buffer).set(content);
    this.memory = memory;
    this.id = ++memoryCount;
  }

  /** Kernels that callers may keep across a move. */
  private forwardingKernels(): Kernels {
    const current = (): Record<string, (...args: number[]) => unknown> => this.instance as never;
    return Object.fromEntries(
      Object.keys(this.instance).map((name) => [name, (...args: number[]) => current()[name](...args)]),
    ) as unknown as Kernels;
  }
}
