// How an option is declared. Its type follows here, its check in validation/, its schema entry in io/, its flag in cli/.

/** `about` is for the schema and for --help, which calls the flag's value by the `placeholder`. */
type Declared<Kind, Limits = unknown> = { kind: Kind; about: string; placeholder?: string } & Limits;
type Choice<Name = string> = Declared<'choice', { choices: readonly Name[]; orListOf?: Integer }>;
type Integer = Declared<'integer', { least: number; most: number }>;
type Real = Declared<'real', { sign: 'non-negative' | 'positive'; below?: number }>;

/** Data are a function or a vector, whose type each solver states. */
export type Option = Choice | Integer | Real | Declared<'callback' | 'data'>;
export type OptionTable = Readonly<Record<string, Option>>;

export function choice<const Name>(choices: Name[], about: string, placeholder = 'name'): Choice<Name> {
  return { kind: 'choice', choices, about, placeholder };
}

export function integer(least: number, most: number, about: string): Integer {
  return { kind: 'integer', least, most, about, placeholder: 'n' };
}

export function real(sign: Real['sign'], about: string, placeholder: string): Real {
  return { kind: 'real', sign, about, placeholder };
}

export type ValueOf<Given extends Option> = {
  choice: Given extends Choice<infer Name>
    ? Name | (Given extends { orListOf: Integer } ? readonly number[] : never)
    : never;
  integer: number;
  real: number;
  callback: (iteration: number, residual: number) => void;
  data: unknown;
}[Given['kind']];

export type OptionsOf<Table extends OptionTable> = { -readonly [Key in keyof Table]?: ValueOf<Table[Key]> };
