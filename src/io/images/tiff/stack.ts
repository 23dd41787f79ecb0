// Which pages are the slices of the image. Only directories are read here.
import { FormatError } from '../../file-error.js';
import type { RandomAccess } from '../random-access.js';
import { checkShape } from '../voxels.js';
import { claimOf, type Claim } from './description.js';
import { directoriesOf, type Directory } from './library.js';
import { isAuxiliary, pageOf, paletteOf, type Page } from './page.js';
import { TAGS } from './tags.js';

export interface Stack {
  first: Page;
  slices: number;
  pageAt(z: number): Page;
}

/** The slices that lie one after another behind a single directory, if there is room for them. */
function contiguousStack(
  file: RandomAccess,
  directory: Directory,
  first: Page,
  slices: number,
): Stack | undefined {
  const { blocks, width, height, channels, isCompressed } = first;
  const stripBytes = blocks.rowBytes * blocks.height;
  const sliceBytes = blocks.rowBytes * height;
  const offsets = Array.from(blocks.offsets);
  const [start, end] = [offsets[0], offsets[0] + slices * sliceBytes];
  const isOneRun =
    blocks.width === width &&
    blocks.samples === channels &&
    offsets.every((offset, strip) => offset === start + strip * stripBytes);
  // A page that was copied out of a stack keeps the description, and has its directory after its data.
  if (isCompressed || !isOneRun || end > file.size || directory.offset > start) return undefined;
  const pageAt = (z: number): Page => ({
    ...first,
    blocks: { ...blocks, offsets: offsets.map((offset) => offset + z * sliceBytes) },
  });
  return { first, slices, pageAt };
}

function checkAlike(page: Page, first: Page, number: number): void {
  if (page.summary !== first.summary)
    throw new FormatError(
      `the pages differ: slice 1 is ${first.summary}, but slice ${number} is ${page.summary}; save them all alike`,
    );
}

export async function stackOf(file: RandomAccess): Promise<Stack> {
  const pages: Page[] = [];
  let leading: { directory: Directory; palette: string; claim?: Claim } | undefined;
  let directories = 0;
  for await (const directory of directoriesOf(file)) {
    directories++;
    if (isAuxiliary(directory)) continue;
    const [page, palette] = [pageOf(directory), paletteOf(directory)];
    pages.push(page);
    if (!leading) {
      leading = { directory, palette, claim: claimOf(directory.text(TAGS.ImageDescription), page) };
      if (leading.claim) checkShape([page.width, page.height, leading.claim.slices]);
    }
    checkAlike(page, pages[0], pages.length);
    checkShape([page.width, page.height, pages.length], true);
    if (palette !== leading.palette)
      throw new FormatError(
        `slices 1 and ${pages.length} have different palettes, so their numbers mean different things; save it as greyscale`,
      );
  }
  if (!leading) throw new FormatError(`this TIFF holds ${directories > 0 ? 'only thumbnails' : 'no pages'}`);

  const { claim, directory } = leading;
  const [first, slices] = [pages[0], pages.length];
  if (!claim || claim.slices === slices) return { first, slices, pageAt: (z) => pages[z] };
  const whole =
    claim.mayBeContiguous && directories === 1 && contiguousStack(file, directory, first, claim.slices);
  if (whole) return whole;
  const cause =
    slices < claim.slices
      ? 'it is truncated, or part of a larger stack'
      : 'it holds several images, or was joined from them';
  throw new FormatError(
    `the description gives ${claim.slices} slice(s), but the file holds ${slices}; ${cause}. ` +
      'If its pages are what you want, remove the description with `tiffset -u 270`',
  );
}
