import { joinBytes } from './bytes.js';

export const NPY_MAGIC = '\x93NUMPY';

/** A whole .npy file, in Fortran order if it has several dimensions. */
export function npyBytes(type: string, shape: number[], data: ArrayBufferView[]): Uint8Array<ArrayBuffer> {
  const text = `{'descr': '${type}', 'fortran_order': ${shape.length > 1 ? 'True' : 'False'}, 'shape': (${shape.map((side) => `${side},`).join(' ')}), }`;
  // The data start at a multiple of 64 bytes.
  const padded = `${text.padEnd(Math.ceil((text.length + 11) / 64) * 64 - 11)}\n`;
  const magicAndVersion = Uint8Array.from(`${NPY_MAGIC}\x01\0`, (character) => character.charCodeAt(0));
  return joinBytes([magicAndVersion, Uint16Array.of(padded.length), padded, ...data]);
}
