// Standard output and standard error, on which a failed write must not pass unnoticed.
import { fstatSync, statSync, writeFileSync, type Stats } from 'node:fs';
import { asFileError } from '../io/file-error.js';
import { STANDARD_OUTPUT, type Destination } from '../io/writing/destination.js';
import { EXIT_STATUS } from './failure.js';

export type ConsoleStream = typeof process.stdout | typeof process.stderr;

let silent = false;

/** For the ranks that leave the printing to another. */
export function silence(): void {
  silent = true;
}

export const isSilent = (): boolean => silent;

export function warn(text: string): void {
  if (!silent) console.error(`warning: ${text}`);
}

/** The command goes on after a failed write, since its files may still be of use, but it ends with a bad status. */
export function watchConsole(): void {
  for (const stream of [process.stdout, process.stderr]) {
    let hasFailed = false;
    stream.on('error', (error: NodeJS.ErrnoException) => {
      // A reader that stops early, such as `head`, is no failure.
      if (error.code === 'EPIPE' || hasFailed) return;
      hasFailed = true;
      if (stream === process.stdout) console.error((asFileError('<stdout>', error) as Error).message);
      process.once('exit', (status) => {
        if (status !== EXIT_STATUS.internalError) process.exitCode = EXIT_STATUS.badInput;
      });
    });
  }
}

/** Prints a result. `console.log` would drop the rest of a text silently if the disk filled halfway through it. */
export function printLine(text: string, stream: ConsoleStream = process.stdout): void {
  if (silent) return;
  try {
    if (fstatSync(stream.fd).isFile()) writeFileSync(stream.fd, `${text}\n`);
    else stream.write(`${text}\n`);
  } catch (error) {
    stream.emit('error', error);
  }
}

function sharesStandardOutput(destination?: Destination): boolean {
  if (!destination || destination.kind === 'file') return false;
  if (destination.kind === 'descriptor' && destination.descriptor === STANDARD_OUTPUT) return true;
  const output = fstatSync(STANDARD_OUTPUT);
  const data: Stats =
    destination.kind === 'stream' ? statSync(destination.path) : fstatSync(destination.descriptor);
  // No program reads back a terminal or /dev/null.
  return data.dev === output.dev && data.ino === output.ino && !data.isCharacterDevice();
}

/** Where the summary goes, so that it is not mixed into the data. */
export function summaryStream(destinations: readonly (Destination | undefined)[]): ConsoleStream {
  return destinations.some(sharesStandardOutput) ? process.stderr : process.stdout;
}
