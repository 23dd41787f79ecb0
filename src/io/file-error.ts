export interface Mistake {
  message: string;
  /** Counted from 1. Absent where the mistake concerns the whole file. */
  place?: { line: number; column?: number };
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
        .map(
          ({ place, message }) =>
            `${[file, place?.line, place?.column].filter(Boolean).join(':')}: ${message}`,
        )
        .join('\n'),
    );
  }
}

/** A mistake found by a reader or writer that does not know the file's name. */
export class FormatError extends Error {
  constructor(
    message: string,
    public line?: number,
  ) {
    super(message);
  }
}

const SHOWN_LENGTH = 40;

/** A piece of a user's file as a message shows it: short, on one line, and without codes that a terminal would obey. */
export function shortened(text: string): string {
  return quoted(text).slice(1, -1);
}

export function quoted(text: string): string {
  return JSON.stringify(text.length > SHOWN_LENGTH ? `${text.slice(0, SHOWN_LENGTH)}...` : text);
}

const SYSTEM_FAILURES: Record<string, string | undefined> = {
  ENOENT: 'no such file',
  EISDIR: 'this is a directory, not a file',
  ENOTDIR: 'part of this path is a file, not a directory',
  EEXIST: 'this is a file, not a directory',
  EACCES: 'permission denied',
  ENOSPC: 'the disk is full',
  Z_BUF_ERROR: 'the gzip data end early; the file is truncated',
  Z_DATA_ERROR: 'the gzip data are damaged',
};

/** Puts the file's name to a format or system error. Any other error is a defect, and is returned as it is. */
export function asFileError(file: string, error: unknown): unknown {
  if (error instanceof FormatError) {
    const { message, line } = error;
    return new FileError(file, [{ message, place: line === undefined ? undefined : { line } }]);
  }
  const { code, message } = error as { code?: unknown; message: string };
  return typeof code === 'string'
    ? new FileError(file, [{ message: SYSTEM_FAILURES[code] ?? message }])
    : error;
}
