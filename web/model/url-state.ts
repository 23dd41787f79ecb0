// The settings as a URL fragment, which browsers send to no server.
import { MAX_TEXT_LENGTH } from './limits.js';
import { DEFAULTS, NAMES, type Name, type Settings } from './settings.js';

const CONDITION = /^(dirichlet|neumann|robin)$/;

/** What the controls with fixed choices can hold. The others hold any text, which the worker judges. */
const CHOICES: Partial<Record<Name, RegExp>> = {
  dimension: /^[23]$/,
  degree: /^[1-8]$/,
  boxKind: CONDITION,
  domainKind: CONDITION,
  sliceAxis: /^[xyz]$/,
  slicePercent: /^(\d\d?|100)$/,
};

export class LinkError extends Error {}

export function toFragment(settings: Settings): string {
  // The dimension is always there, because an empty fragment stands for the first example.
  const names = NAMES.filter((name) => name === 'dimension' || settings[name] !== DEFAULTS[name]);
  return new URLSearchParams(names.map((name) => [name, settings[name]])).toString();
}

/** @throws LinkError */
export function fromFragment(fragment: string): Settings {
  const settings = { ...DEFAULTS };
  for (const [key, value] of new URLSearchParams(fragment)) {
    const name = NAMES.find((known) => known === key);
    if (!name) throw new LinkError(`there is no setting “${key.slice(0, 40)}”`);
    if (value.length > MAX_TEXT_LENGTH)
      throw new LinkError(`${name} is longer than ${MAX_TEXT_LENGTH} characters`);
    if (CHOICES[name]?.test(value) === false)
      throw new LinkError(`${name} cannot be “${value.slice(0, 40)}”`);
    settings[name] = value;
  }
  return settings;
}
