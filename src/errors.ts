/** An argument that the library cannot use. Nothing has changed, and the library stays usable. */
export class InputError extends Error {
  override readonly name = 'InputError';
  /** Path of the argument at fault, such as `problem.boundary.xMin`. */
  readonly argument: string;

  constructor(argument: string, cause: string) {
    super(`${argument}: ${cause}`);
    this.argument = argument;
  }
}

/** Input that is sound, but past a limit on size. */
export class TooLarge extends InputError {}
