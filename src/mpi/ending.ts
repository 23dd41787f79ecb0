// How a job ends. Each rank waits for the others as it exits, so that all give the same status and only one says why.
import { writeSync } from 'node:fs';
import { inspect } from 'node:util';
import { findLauncher } from './launcher.js';
import type { World } from './world.js';

/** How long a rank that has failed waits for the others, before it has the launcher end them. */
const PATIENCE_MILLISECONDS = 3000;
/** How long a signal may take to reach another rank, or a message the launcher. */
const SIGNAL_MILLISECONDS = 300;

interface Farewell {
  readonly status: number;
  readonly message?: string;
  /** The calls of other ranks that failed because this one had ended. */
  missedCalls: number;
}

function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** MPICH's launcher takes no notice of a process that fails before it has joined, and the others would wait for ever. */
export function abortOnFailureToJoin(): void {
  const descriptor = Number(process.env['PMI_FD']);
  if (!descriptor || findLauncher()?.name !== "MPICH's mpirun") return;
  process.on('exit', (status) => {
    if (status === 0) return;
    sleep(SIGNAL_MILLISECONDS);
    writeSync(descriptor, `cmd=abort exitcode=${status}\n`);
  });
}

export class Ending {
  /** Why this rank fails. It is printed at the end, unless another rank's failure came first. */
  message?: string;

  constructor(private readonly world: World) {
    process.on('exit', this.onExit);
    if (world.size === 1) return;
    process.on('uncaughtException', (error) => {
      // The program handles it itself.
      if (process.listenerCount('uncaughtException') > 1) return;
      this.message = `Uncaught${world.isAgreed(error) ? '' : ` on rank ${world.rank}:`} ${inspect(error)}`;
      process.exit(1);
    });
  }

  private readonly onExit = (given: number): void => {
    const { world, message } = this;
    const status = Number(process.exitCode ?? given);
    const deadline = status === 0 ? Infinity : performance.now() + PATIENCE_MILLISECONDS;
    const checkTime = (): void => {
      if (performance.now() > deadline) this.abort(status);
    };
    // The others may have hours of work left.
    world.library.whileWaiting = () => {
      sleep(1);
      checkTime();
    };
    const failures = this.meet({ status, message, missedCalls: 0 }, checkTime)
      .filter((farewell) => farewell.status !== 0)
      // The rank that ended first is the cause of the others' failures.
      .sort((a, b) => b.missedCalls - a.missedCalls);
    const cause = failures.find((farewell) => farewell.message)?.message;
    if (cause && world.rank === 0) console.error(cause);
    // MPICH's launcher would combine different statuses bit by bit.
    if (failures.length > 0) process.exitCode = failures[0].status;
    // A launcher kills the rest as soon as one has failed, so none may leave before the message is out.
    world.library.whileWaiting = () => sleep(1);
    world.together('the last message', () => undefined);
    world.library.finalise();
  };

  /** Makes every call of the other ranks fail, until they have ended too. */
  private meet(own: Farewell, checkTime: () => void): Farewell[] {
    const { world } = this;
    world.abandonCall();
    for (; ; own.missedCalls++) {
      try {
        return world.together('the end of the program', () => world.gather(own));
      } catch (error) {
        if (!world.isAgreed(error)) throw error;
        checkTime();
      }
    }
  }

  /** Of the ranks that have waited in vain, the first one speaks. */
  private abort(status: number): void {
    const { library } = this.world;
    library.signalLaterRanks();
    sleep(SIGNAL_MILLISECONDS);
    // MPI_Abort does not return, and these may have files to remove.
    const listeners = process.listeners('exit');
    for (const listener of listeners.slice(listeners.indexOf(this.onExit) + 1)) listener(status);
    if (library.isSignalled()) sleep(PATIENCE_MILLISECONDS);
    else if (this.message) console.error(this.message);
    // The launcher must have passed the message on.
    sleep(SIGNAL_MILLISECONDS);
    library.abort(status);
  }
}
