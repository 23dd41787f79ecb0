import { InputError } from '../errors.js';
import type { Ranks } from '../runtime/ranks.js';

/** A guard for a solver's calls, which share its vectors and so must not run inside one another. */
export function exclusive(ranks: Ranks): Ranks['together'] {
  let busy = false;
  return (call, action) => {
    if (busy) throw new InputError('solver', 'was called from one of its own callbacks; use a second solver');
    busy = true;
    try {
      return ranks.together(call, action);
    } finally {
      busy = false;
    }
  };
}
