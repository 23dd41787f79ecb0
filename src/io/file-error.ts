export interface Mistake {
  message: string;
  /** Counted from 1. Absent where the mistake concerns the whole file. */
  place?: { line: number; column: number };
}

/** Mistakes in an input file, one to a line in the `file:line:column: message` form that editors link. */
export class FileError extends Error {
  override readonly name = 'FileError';

  constructor(
    readonly file: string,
    readonly mistakes: readonly Mistake[],
  ) {
    super(
      mistakes
        .map(({ place, message }) => `${file}${place ? `:${place.line}:${place.column}` : ''}: ${message}`)
        .join('\n'),
    );
  }
}
