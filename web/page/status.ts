import { byId } from './dom.js';
import { Stopped } from './solver-worker.js';

/** The style sheet dims the results in every state but `solved`. */
export type State = 'busy' | 'solved' | 'cancelled' | 'failed';

export function setStatus(state: State, text: string): void {
  document.body.dataset.state = state;
  // Screen readers then wait for the outcome rather than read out every iteration.
  byId('status').setAttribute('aria-busy', String(state === 'busy'));
  byId('status').textContent = text;
  // Not `disabled`, which would take the focus away from a keyboard user who has just pressed it.
  byId('cancel').setAttribute('aria-disabled', String(state !== 'busy'));
}

export function showFailure(error: unknown): void {
  if (error instanceof Stopped) return;
  setStatus('failed', `The solver failed: ${error instanceof Error ? error.message : String(error)}`);
}
