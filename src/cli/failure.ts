import { inspect } from 'node:util';
import { CommanderError } from 'commander';
import { ConvergenceError, InputError } from '../index.js';
import { FileError } from '../io/file-error.js';

export const EXIT_STATUS = { success: 0, notConverged: 1, badInput: 2, internalError: 70 } as const;

/** The message without the name that the core gave the argument. */
export const causeOf = ({ argument, message }: InputError): string => message.slice(`${argument}: `.length);

/** Explains why a command ended early, and gives the exit status. */
export function reportFailure(error: unknown, print: (message: string) => void): number {
  // Commander has printed its own message. It also ends --help and --version this way.
  if (error instanceof CommanderError)
    return error.exitCode === 0 ? EXIT_STATUS.success : EXIT_STATUS.badInput;
  if (error instanceof FileError) {
    print(error.message);
    return EXIT_STATUS.badInput;
  }
  if (error instanceof ConvergenceError) {
    print(`error: ${error.message}`);
    return EXIT_STATUS.notConverged;
  }
  // The ranks have gone different ways.
  if (error instanceof InputError && error.argument === 'mpi') {
    print(`error: ${causeOf(error)}`);
    return EXIT_STATUS.badInput;
  }
  if (error instanceof RangeError && /allocation failed|allocate memory/i.test(error.message)) {
    print('error: out of memory; raise any limit such as ulimit -v, or solve a smaller problem');
    return EXIT_STATUS.badInput;
  }
  // Node's own status for an uncaught error is 1, which would pass for "not converged".
  print(`internal error: ${inspect(error)}`);
  return EXIT_STATUS.internalError;
}
