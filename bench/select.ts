import type { Settings } from './settings.js';
import { SUITES } from './suites/index.js';
import { ownSuite } from './suites/own.js';
import type { Suite } from './suites/suite.js';

export interface Selected {
  suite: Suite;
  name: string;
}

export function fullName({ suite, name }: Selected): string {
  return `${suite.name} ${name}`;
}

/**
 * The cases whose full names contain every word. Commas within a word separate alternatives.
 * A suite's name in the first word means that suite, though other suites have cases such as "large uniform".
 */
export function select(words: string[], settings: Settings): Selected[] {
  const suites = settings.problem || settings.matrix ? [ownSuite] : SUITES;
  return suites
    .flatMap((suite) => suite.cases(settings).map(({ name }) => ({ suite, name })))
    .filter((candidate) => {
      const matches = (part: string, isFirst: boolean): boolean =>
        isFirst && suites.some(({ name }) => name === part)
          ? candidate.suite.name === part
          : fullName(candidate).toLowerCase().includes(part);
      return words.every((word, at) =>
        word
          .toLowerCase()
          .split(',')
          .some((part) => part && matches(part, at === 0)),
      );
    });
}
