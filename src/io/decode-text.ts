// The global of this name is missing under jsdom.
import { TextDecoder } from 'node:util';

/**
 * Decodes UTF-8 or UTF-16, with or without a byte-order mark. Invalid bytes become U+FFFD rather than an
 * error: a comment in a legacy code page does no harm, and anywhere else the parser reports the character.
 */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(detectEncoding(bytes)).decode(bytes);
}

export function detectEncoding([first, second]: Uint8Array): string {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  // Our formats start with an ASCII character, whose high byte in UTF-16 is zero.
  if (second === 0) return 'utf-16le';
  return first === 0 ? 'utf-16be' : 'utf-8';
}
