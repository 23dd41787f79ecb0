// What the form holds. Every value is the text of the control with that name.

export const DEFAULTS = {
  dimension: '2',
  degree: '3',
  cells: '32',
  lower: '0',
  upper: '1',
  domain: '',
  interfaces: '',
  size: '',
  coefficient: '1',
  reaction: '0',
  source: '1',
  exact: '',
  boxKind: 'dirichlet',
  boxValue: '0',
  boxAlpha: '1',
  domainKind: 'dirichlet',
  domainValue: '0',
  domainAlpha: '1',
  jumpValue: '0',
  jumpFlux: '0',
  sliceAxis: 'z',
  slicePercent: '50',
};

export type Settings = typeof DEFAULTS;
export type Name = keyof Settings;

export const NAMES = Object.keys(DEFAULTS) as Name[];

/** The settings that change only the view, and need no new solve. */
export const VIEW_NAMES: readonly Name[] = ['sliceAxis', 'slicePercent'];

export function sameProblem(a: Settings, b: Settings): boolean {
  return NAMES.every((name) => VIEW_NAMES.includes(name) || a[name] === b[name]);
}

/** The entries of a control that takes one per line. */
export function linesOf(text: string): string[] {
  return text.split('\n').filter((line) => line.trim() !== '');
}
