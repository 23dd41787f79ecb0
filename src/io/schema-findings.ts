// Rewords zod's issues for the author of a file. They must come from a parse with `reportInput`.
import type * as z from 'zod/mini';
import { quoted } from './file-error.js';
import type { Finding, JsonPath } from './json-document.js';
import { suggestName } from './nearest-name.js';

type Issue = z.core.$ZodIssue;

const TYPE_NAMES: Record<string, string> = {
  int: 'an integer',
  number: 'a number',
  string: 'a string',
  boolean: 'true or false',
  array: 'a list',
  object: 'an object',
};

export function toFindings(issues: readonly Issue[], parent: JsonPath = []): Finding[] {
  return issues.flatMap((issue): Finding[] => {
    const path = [...parent, ...(issue.path as JsonPath)];
    if (issue.code === 'unrecognized_keys') {
      const causes = issue.message.split('\n');
      return issue.keys.map((key, i) => ({ path: [...path, key], cause: causes[i], at: 'key' }));
    }
    if (issue.code === 'custom') {
      return [{ path, cause: issue.message, at: issue.params?.index as number | undefined }];
    }
    if (issue.code === 'invalid_union') {
      // The alternative that has the value's type is the one that the author meant.
      const meant = issue.errors.find((alternative) => !alternative.some(isTypeMismatch));
      if (meant) return toFindings(meant, path);
    }
    return [{ path, cause: describe(issue) }];
  });
}

function isTypeMismatch(issue: Issue): boolean {
  if (issue.path.length > 0) return false;
  if (issue.code === 'invalid_union') return issue.errors.every((issues) => issues.some(isTypeMismatch));
  return issue.code === 'invalid_type' || (issue.code === 'invalid_value' && typeof issue.input !== 'string');
}

function describe(issue: Issue): string {
  const { input } = issue;
  if (input === undefined) return 'this key is required';
  if (issue.code === 'invalid_value' && typeof input === 'string') {
    return `unknown value ${show(input)}; ${suggestName(input, issue.values.map(String))}`;
  }
  if ((issue.code === 'too_small' || issue.code === 'too_big') && Array.isArray(input)) return issue.message;
  const expected = expectations(issue);
  const last = expected.pop();
  return `expected ${expected.length > 0 ? `${expected.join(', ')} or ` : ''}${last}, not ${show(input)}`;
}

function expectations(issue: Issue): string[] {
  switch (issue.code) {
    case 'invalid_type':
      return [TYPE_NAMES[issue.expected] ?? issue.expected];
    case 'invalid_value':
      return issue.values.map(show);
    case 'invalid_union':
      return issue.errors.flat().flatMap(expectations);
    case 'too_small':
      return [`${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}`];
    case 'too_big':
      return [`${issue.inclusive ? 'at most' : 'less than'} ${issue.maximum}`];
    default:
      return ['another value'];
  }
}

function show(value: unknown): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'an object';
  return String(value);
}
