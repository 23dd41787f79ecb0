// Unlike the package signal-exit, this patches nothing, and never ends a program that handles a signal with `once`.

const ENDING_SIGNALS: readonly NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP'];

const cleanUps = new Set<() => void>();

function runCleanUps(): void {
  for (const cleanUp of cleanUps) cleanUp();
}

/** Does what Node does on a signal that no one listens to, but cleans up first. */
function endBy(signal: NodeJS.Signals): void {
  runCleanUps();
  stopListening();
  process.kill(process.pid, signal);
}

/** Listens to just those signals that the program does not. Its own listeners, which may count, never see ours. */
function takeUnclaimedSignals(): void {
  if (cleanUps.size === 0) return;
  for (const signal of ENDING_SIGNALS) {
    const listeners = process.listeners(signal);
    if (listeners.length === 0) process.on(signal, endBy);
    else if (listeners.length > 1 && listeners.includes(endBy)) process.off(signal, endBy);
  }
}

/** The event comes before the listener is added. */
const afterNewListener = (): void => process.nextTick(takeUnclaimedSignals);

function startListening(): void {
  takeUnclaimedSignals();
  process.on('exit', runCleanUps);
  process.on('newListener', afterNewListener).on('removeListener', takeUnclaimedSignals);
}

function stopListening(): void {
  process.off('removeListener', takeUnclaimedSignals).off('newListener', afterNewListener);
  process.off('exit', runCleanUps);
  for (const signal of ENDING_SIGNALS) process.off(signal, endBy);
}

/** Runs `cleanUp`, which must be synchronous, if the process ends before the function returned is called. */
export function onEarlyEnd(cleanUp: () => void): () => void {
  if (cleanUps.add(cleanUp).size === 1) startListening();
  return () => {
    if (cleanUps.delete(cleanUp) && cleanUps.size === 0) stopListening();
  };
}
