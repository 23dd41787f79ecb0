import { InputError } from '../errors.js';
import { checkList, checkNumber, hasSign, numberName, reject, shown, type Sign } from './checks.js';

/** A constant, or a function of position; z is 0 in 2D. */
export type Field = number | ((x: number, y: number, z: number) => number);
/** A constant, or a function of position and unit normal. */
export type FaceField =
  number | ((x: number, y: number, z: number, nx: number, ny: number, nz: number) => number);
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
  private readonly callback: (...coordinates: number[]) => number;

  constructor(
    readonly argument: string,
    field: unknown,
    private readonly dimension: number,
    private readonly sign: Sign = 'any',
  ) {
    if (typeof field === 'function') this.callback = field as () => number;
    else {
      if (typeof field !== 'number') reject(argument, 'a number or a function', field);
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
    const place = formatPoint(point, this.dimension);
    throw new InputError(
      this.argument,
      `returned ${shown(value)} at ${place}; expected ${numberName(this.sign)}`,
    );
  }
}

/** One checked field per phase. */
export function phaseFields(
  argument: string,
  value: unknown,
  shape: { dimension: number; phases: number },
  sign?: Sign,
): CheckedField[] {
  const check = (name: string, field: unknown): CheckedField =>
    new CheckedField(name, field, shape.dimension, sign);
  if (!Array.isArray(value)) return new Array<CheckedField>(shape.phases).fill(check(argument, value));
  if (value.length !== shape.phases)
    reject(argument, `one field, or one for each of the ${shape.phases} phase(s)`, value);
  return checkList(argument, value, shape.phases, check);
}
