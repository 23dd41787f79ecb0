// A problem file as a URL fragment, which browsers send to no server.
import { deflateSync, inflateSync, strFromU8, strToU8 } from 'fflate';
import { exampleFile, EXAMPLES } from './examples.js';
import { fileOfFields, isField } from './form-links.js';
import { MAX_FILE_LENGTH } from './limits.js';

/** A character takes at most three. */
const MAX_BYTES = 3 * MAX_FILE_LENGTH;

export class LinkError extends Error {}

export function toFragment(file: string): string {
  const example = EXAMPLES.find((known) => known.file === file);
  if (example) return `example=${example.name}`;
  const base64 = btoa(strFromU8(deflateSync(strToU8(file)), true));
  return `file=${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
}

function unpacked(text: string): string {
  try {
    const bytes = strToU8(atob(text.replaceAll('-', '+').replaceAll('_', '/')), true);
    return strFromU8(inflateSync(bytes, { out: new Uint8Array(MAX_BYTES + 1) }));
  } catch {
    throw new LinkError('it is damaged, or was cut short');
  }
}

function fileOf(fragment: string): string {
  const given = new URLSearchParams(fragment);
  const [packed, example] = [given.get('file'), given.get('example')];
  if (packed !== null) return unpacked(packed);
  const file = example === null ? undefined : exampleFile(example);
  if (file) return file;
  if (example !== null) throw new LinkError(`there is no example “${example.slice(0, 40)}”`);
  const unknown = [...given.keys()].find((key) => !isField(key));
  if (unknown !== undefined) throw new LinkError(`there is no setting “${unknown.slice(0, 40)}”`);
  return fileOfFields(Object.fromEntries(given));
}

/** @throws LinkError */
export function fromFragment(fragment: string): string {
  const file = fragment.length <= 2 * MAX_BYTES ? fileOf(fragment) : undefined;
  if (file === undefined || file.length > MAX_FILE_LENGTH)
    throw new LinkError(`its file has over ${MAX_FILE_LENGTH.toLocaleString('en')} characters`);
  return file;
}
