// The system's MPI library, called through koffi. Open MPI and MPICH differ only in their handles.
import type { LibraryHandle } from 'koffi';

type Handle = number | bigint;

/** The handles that we use, and the C type and size that all handles have. */
interface Abi extends Record<'world' | 'byte' | 'double' | 'sum', Handle> {
  readonly type: 'void *' | 'int';
  readonly bytes: number;
  readonly ignoreStatuses: bigint | null;
}

export interface Message {
  readonly peer: number;
  readonly data: ArrayBufferView;
}

/** A rank that has polled this often offers its core to others, so that more ranks than cores still make progress. */
const EAGER_POLLS = 50;

/** Data have the tag 0. */
const SIGNAL_TAG = 1;

function abiOf(library: LibraryHandle): Abi {
  const [text, length] = [Buffer.alloc(8192), new Int32Array(1)];
  library.func('int MPI_Get_library_version(void *, void *)')(text, length);
  if (!text.toString('latin1', 0, length[0]).startsWith('Open MPI')) {
    const handles = { world: 0x44000000, byte: 0x4c00010d, double: 0x4c00080b, sum: 0x58000003 };
    return { ...handles, type: 'int', bytes: 4, ignoreStatuses: 1n };
  }
  const [world, byte, double, sum] = ['comm_world', 'byte', 'double', 'op_sum'].map(
    (name) => library.symbol(`ompi_mpi_${name}`) as bigint,
  );
  return { world, byte, double, sum, type: 'void *', bytes: 8, ignoreStatuses: null };
}

type Native = (...args: unknown[]) => number;

/** MPI_COMM_WORLD. Every call returns once it is complete. */
export class Library {
  readonly rank: number;
  readonly size: number;
  private readonly abi: Abi;
  private readonly call: Record<string, Native> = {};
  private requests: Uint8Array[] = [];
  private readonly isDone = new Int32Array(1);

  constructor(
    library: LibraryHandle,
    /** Called between polls, but for the first ones. */
    public whileWaiting: () => void,
  ) {
    this.abi = abiOf(library);
    const signatures = {
      MPI_Init_thread: 'P, P, int, P',
      MPI_Finalize: '',
      MPI_Abort: 'H, int',
      MPI_Comm_rank: 'H, P',
      MPI_Comm_size: 'H, P',
      MPI_Testall: 'int, P, P, P',
      MPI_Iprobe: 'int, int, H, P, P',
      MPI_Isend: 'P, int, H, int, int, H, P',
      MPI_Irecv: 'P, int, H, int, int, H, P',
      MPI_Iallreduce: 'P, P, int, H, H, H, P',
      MPI_Ialltoall: 'P, int, H, P, int, H, H, P',
      MPI_Iallgather: 'P, int, H, P, int, H, H, P',
      MPI_Iallgatherv: 'P, int, H, P, P, P, H, H, P',
    };
    for (const [name, types] of Object.entries(signatures))
      this.call[name] = library.func(
        `int ${name}(${types.replace(/H/g, this.abi.type).replace(/P/g, 'void *')})`,
      );
    const result = new Int32Array(1);
    // MPI_THREAD_FUNNELED: Node has other threads, but none of them calls MPI.
    this.call['MPI_Init_thread'](null, null, 1, result);
    [this.rank, this.size] = ['MPI_Comm_rank', 'MPI_Comm_size'].map((name) => {
      this.call[name](this.abi.world, result);
      return result[0];
    });
  }

  sum(own: Float64Array, total: Float64Array): void {
    const { double, sum, world } = this.abi;
    this.call['MPI_Iallreduce'](own, total, own.length, double, sum, world, this.request(0));
    this.wait(1);
  }

  /** Each rank's bytes. */
  gather(own: Uint8Array): Uint8Array[] {
    const { byte, world } = this.abi;
    const [length, lengths] = [Int32Array.of(own.length), new Int32Array(this.size)];
    this.call['MPI_Iallgather'](length, 4, byte, lengths, 4, byte, world, this.request(0));
    this.wait(1, length);
    let total = 0;
    const starts = lengths.map((count) => (total += count) - count);
    const all = new Uint8Array(total);
    this.call['MPI_Iallgatherv'](own, own.length, byte, all, lengths, starts, byte, world, this.request(0));
    this.wait(1, own);
    return Array.from(starts, (start, rank) => all.subarray(start, start + lengths[rank]));
  }

  /** Gives entry i to rank i, and returns what each rank gave this one. */
  transpose(given: Int32Array): Int32Array {
    const { byte, world } = this.abi;
    const got = new Int32Array(this.size);
    this.call['MPI_Ialltoall'](given, 4, byte, got, 4, byte, world, this.request(0));
    this.wait(1, given);
    return got;
  }

  /** Only the ranks that are named take part. Messages between two ranks arrive in order, so they need no tags. */
  swap(sends: readonly Message[], receives: readonly Message[]): void {
    const { byte, world } = this.abi;
    let count = 0;
    this.request(sends.length + receives.length);
    for (const { peer, data } of receives)
      this.call['MPI_Irecv'](data, data.byteLength, byte, peer, 0, world, this.request(count++));
    for (const { peer, data } of sends)
      this.call['MPI_Isend'](data, data.byteLength, byte, peer, 0, world, this.request(count++));
    if (count > 0) this.wait(count, [sends, receives]);
  }

  /** An empty message that no one waits for. So it is only for a job that is about to be aborted. */
  signalLaterRanks(): void {
    const { byte, world, bytes } = this.abi;
    for (let peer = this.rank + 1; peer < this.size; peer++)
      this.call['MPI_Isend'](null, 0, byte, peer, SIGNAL_TAG, world, new Uint8Array(bytes));
  }

  isSignalled(): boolean {
    const { world, ignoreStatuses } = this.abi;
    // A library may need several calls to take in what has arrived.
    for (let probe = 0; probe < this.rank * EAGER_POLLS; probe++) {
      this.call['MPI_Iprobe'](probe % this.rank, SIGNAL_TAG, world, this.isDone, ignoreStatuses);
      if (this.isDone[0]) return true;
    }
    return false;
  }

  finalise(): void {
    this.call['MPI_Finalize']();
  }

  abort(status: number): void {
    this.call['MPI_Abort'](this.abi.world, status);
  }

  private request(index: number): Uint8Array {
    if (index >= this.requests.length) {
      const { bytes } = this.abi;
      const all = new Uint8Array(new ArrayBuffer(2 * bytes * (index + 1)));
      this.requests = Array.from({ length: 2 * (index + 1) }, (_, at) => all.subarray(bytes * at));
    }
    return this.requests[index];
  }

  /** It returns the `buffers`, which keeps the garbage collector from them while MPI reads them. */
  private wait(count: number, buffers?: unknown): unknown {
    for (let polls = 0; ; polls++) {
      this.call['MPI_Testall'](count, this.requests[0], this.isDone, this.abi.ignoreStatuses);
      if (this.isDone[0]) return buffers;
      if (polls > EAGER_POLLS) this.whileWaiting();
    }
  }
}
