import { InputError } from '../errors.js';

/** A guard for a solver's calls, which share its vectors and so must not run inside one another. */
export function exclusive(): <T>(action: () => T) => T {
  let busy = false;
  return (action) => {
    if (busy) throw new InputError('solver', 'was called from one of its own callbacks; use a second solver');
    busy = true;
    try {
      return action();
    } finally {
      busy = false;
    }
  };
}
