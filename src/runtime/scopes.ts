/** Something that holds memory until it is released. Releasing it again does nothing. */
export interface Owner {
  release(): void;
}

/** The owners in a value: itself, those in its arrays and plain objects, and those that an instance `holds`. */
function ownersIn(value: unknown, found = new Set<Owner>()): Set<Owner> {
  if (typeof value !== 'object' || value === null) return found;
  if ('release' in value) found.add(value as Owner);
  else if ('holds' in value) ownersIn(value.holds, found);
  else if (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype)
    for (const part of Object.values(value)) ownersIn(part, found);
  return found;
}

/** Ties the life of temporaries to a piece of code. What is made outside every scope lives as long as the heap. */
export class Scopes {
  private readonly open: Set<Owner>[] = [];

  /** Runs `action`, then releases all that it made and did not return. */
  run<T>(action: () => T): T {
    const made = new Set<Owner>();
    this.open.push(made);
    try {
      const result = action();
      for (const owner of ownersIn(result)) if (made.delete(owner)) this.open.at(-2)?.add(owner);
      return result;
    } finally {
      this.open.pop();
      for (const owner of made) owner.release();
    }
  }

  /** Makes a value a temporary of the innermost scope. */
  adopt<T>(value: T): T {
    for (const owner of ownersIn(value)) this.open.at(-1)?.add(owner);
    return value;
  }

  /** Lets a value outlive every scope. */
  keep<T>(value: T): T {
    for (const owner of ownersIn(value)) for (const made of this.open) made.delete(owner);
    return value;
  }
}
