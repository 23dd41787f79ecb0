// Colours are 0xRRGGBB.
export const PAPER = 0xffffff;
export const INK = 0x30343b;

/** Evenly spaced stops of viridis, by Nathaniel Smith, Stéfan van der Walt and Eric Firing (CC0). */
const VIRIDIS = [
  0x440154, 0x482878, 0x3e4989, 0x31688e, 0x26828e, 0x1f9e89, 0x35b779, 0x6ece58, 0xb5de2b, 0xfde725,
];

export function mix(from: number, to: number, share: number): number {
  let colour = 0;
  for (let shift = 0; shift <= 16; shift += 8)
    colour |= Math.round(((from >> shift) & 255) * (1 - share) + ((to >> shift) & 255) * share) << shift;
  return colour;
}

/** For a fraction from 0 to 1. NaN is left blank. */
export function colourOf(fraction: number): number {
  if (Number.isNaN(fraction)) return PAPER;
  const place = Math.max(0, Math.min(1, fraction)) * (VIRIDIS.length - 1);
  const stop = Math.min(Math.floor(place), VIRIDIS.length - 2);
  return mix(VIRIDIS[stop], VIRIDIS[stop + 1], place - stop);
}
