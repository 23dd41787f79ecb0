import { expect } from 'vitest';

/** The error that `action` throws, which must be of the given class. */
export function thrownBy(action, errorClass) {
  try {
    action();
  } catch (error) {
    if (error instanceof errorClass) return error;
    throw error;
  }
  return expect.unreachable(`expected ${errorClass.name} to be thrown`);
}
