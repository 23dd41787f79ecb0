import { InputError } from '../errors.js';
import { checkList, checkNumber, hasSign, numberName, reject, shown, type Sign } from './checks.js';
import { checkImage, imageFunction, isImage, type Frame, type Image } from './image.js';

/** A constant, an image that is spread over the box, or a function of position; z is 0 in 2D. */
export type Field = number | Image | ((x: number, y: number, z: number) => number);
/** A constant, an image, or a function of position and unit normal. */
export type FaceField =
  number | Image | ((x: number, y: number, z: number, nx: number, ny: number, nz: number) => number);
/** One for all phases, or one each. */
export type PerPhase<T> = T | T[];

export function formatPoint(point: ArrayLike<number>, dimension: number): string {
  return `(${Array.from(point, (x) => Number(x.toPrecision(8)))
    .slice(0, dimension)
    .join(', ')})`;
}

/** A user's field, whose every value is checked. */
export class CheckedField {
  /** The value, if the field is not a function. */
  readonly constant: number | undefined;
  readonly image?: Image = undefined;
  private readonly callback: (...coordinates: number[]) => number;

  constructor(
    readonly argument: string,
    field: unknown,
    private readonly frame: Frame,
    private readonly sign: Sign = 'any',
  ) {
    if (typeof field === 'function') this.callback = field as () => number;
    else if (isImage(field))
      this.callback = imageFunction((this.image = checkImage(argument, field, frame.dimension)), frame);
    else {
      if (typeof field !== 'number') reject(argument, 'a number or a function, or an image', field);
      this.constant = checkNumber(argument, field, sign);
      this.callback = (): number => field;
    }
  }

  at(x: number, y: number, z: number): number {
    const value = this.callback(x, y, z);
    return hasSign(value, this.sign) ? value : this.refuse(value, [x, y, z]);
  }

  /** For a search, which may stray to where the field is singular. It gets NaN there. */
  unchecked([x, y, z = 0]: readonly number[]): number {
    const value = this.callback(x, y, z);
    return hasSign(value, this.sign) ? value : NaN;
  }

  onFace(x: number, y: number, z: number, nx: number, ny: number, nz: number): number {
    const value = this.callback(x, y, z, nx, ny, nz);
    return hasSign(value, this.sign) ? value : this.refuse(value, [x, y, z]);
  }

  private refuse(value: unknown, point: number[]): never {
    const place = formatPoint(point, this.frame.dimension);
    throw new InputError(
      this.argument,
      `${this.image ? 'holds' : 'returned'} ${shown(value)} at ${place}; expected ${numberName(this.sign)}`,
    );
  }
}

/** What fields need to know of a mesh. */
export interface Phased {
  readonly tree: { readonly grid: Frame };
  readonly phases: number;
}

/** Checks one value for all phases, or a list with one each. */
export function perPhase<T>(
  argument: string,
  value: unknown,
  phases: number,
  check: (argument: string, item: unknown) => T,
): T[] {
  if (!Array.isArray(value)) return new Array<T>(phases).fill(check(argument, value));
  if (value.length !== phases)
    reject(argument, `one field, or one for each of the ${phases} phase(s)`, value);
  return checkList(argument, value, phases, check);
}

/** One checked field per phase. */
export function phaseFields(
  argument: string,
  value: unknown,
  { tree, phases }: Phased,
  sign?: Sign,
): CheckedField[] {
  return perPhase(argument, value, phases, (name, field) => new CheckedField(name, field, tree.grid, sign));
}
