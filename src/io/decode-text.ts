// The global of this name is missing under jsdom.
import { TextDecoder } from 'node:util';
import { detectEncoding } from './detect-encoding.js';

/**
 * Decodes UTF-8 or UTF-16, with or without a byte-order mark. Invalid bytes become U+FFFD rather than an
 * error: a comment in a legacy code page does no harm, and anywhere else the parser reports the character.
 */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(detectEncoding(bytes)).decode(bytes);
}
