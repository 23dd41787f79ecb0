// What ImageJ, OME and tifffile say of a whole stack, in the description of its first page.
import { FormatError } from '../../file-error.js';
import type { Page } from './page.js';

export interface Claim {
  slices: number;
  /** Whether the slices may follow the first one's data, with no directories of their own. */
  mayBeContiguous: boolean;
}

function refuseHyperstack(channels: number, frames: number): void {
  const excess = Object.entries({ channels, 'time frames': frames }).filter(([, count]) => count > 1);
  if (excess.length > 0)
    throw new FormatError(
      `this is a hyperstack of ${excess.map(([name, count]) => `${count} ${name}`).join(' and ')}; save just one. ` +
        "If they are really slices, say so in ImageJ's Image > Properties, or give tifffile metadata={'axes': 'ZYX'}",
    );
}

function imageJClaim(text: string): Claim | undefined {
  const count = (key: string): number => Number(new RegExp(`^${key}=(\\d+)`, 'm').exec(text)?.[1] ?? 1);
  refuseHyperstack(count('channels'), count('frames'));
  const slices = Math.max(count('images'), count('slices'));
  return slices > 1 ? { slices, mayBeContiguous: true } : undefined;
}

function omeClaim(text: string, { channels }: Page): Claim | undefined {
  const size = (axis: string): number | undefined => {
    const digits = new RegExp(`\\sSize${axis}\\s*=\\s*["'](\\d+)`).exec(text)?.[1];
    return digits === undefined ? undefined : Number(digits);
  };
  // It counts red, green and blue as channels too.
  refuseHyperstack((size('C') ?? 1) / channels, size('T') ?? 1);
  const slices = size('Z');
  return slices === undefined ? undefined : { slices, mayBeContiguous: false };
}

function tifffileClaim(text: string, sides: string, page: Page): Claim | undefined {
  const shape = sides.match(/\d+/g)?.map(Number) ?? [];
  // Unless told otherwise, tifffile takes a stack of three or four slices for the planes of one colour image.
  if (page.colours > 1 && page.blocks.samples === 1)
    throw new FormatError(
      `the array of shape (${shape.join(', ')}) was saved as colour planes; give tifffile photometric='minisblack'`,
    );
  const axes = /"axes":\s*"(\w+)"/.exec(text)?.[1] ?? '';
  const sizeOf = (axis: string): number => shape[axes.indexOf(axis)] ?? 1;
  refuseHyperstack(sizeOf('C') / page.channels, sizeOf('T'));

  const isLong = (side: number): boolean => side > 1;
  const axesOfPage = [page.height, page.width, page.channels].filter(isLong).length;
  const across = shape.filter(isLong).reverse().slice(axesOfPage);
  if (across.length > 1)
    throw new FormatError(
      `this is a hyperstack of shape (${shape.join(', ')}); save one channel and time frame, indexed [z, y, x]`,
    );
  return across.length > 0
    ? { slices: across[0], mayBeContiguous: /"truncated":\s*true/.test(text) }
    : undefined;
}

/** How many slices the file should hold, if it says so. Refuses pages that are not all slices of one volume. */
export function claimOf(text: string, first: Page): Claim | undefined {
  if (/^(ImageJ|SCIFIO)=/.test(text)) return imageJClaim(text);
  if (/<(\w+:)?OME[\s>]/.test(text)) return omeClaim(text, first);
  const sides = /^(?:\{.*?"shape":\s*\[|shape=\()([\d\s,]*)[\])]/s.exec(text)?.[1];
  return sides === undefined ? undefined : tifffileClaim(text, sides, first);
}
