import { FormatError } from '../file-error.js';
import type { VoxelArray } from './voxels.js';

export const SAVE_AS_GREY = 'save it as greyscale or with a palette, with one number for each material';

/** One channel of a run of pixels, among the samples of all channels. */
export interface ChannelRun {
  samples: VoxelArray;
  start: number;
  step: number;
  count: number;
}

/** Keeps an image's first channel, and refuses the image if the others would tell more. */
export class GreyVoxels {
  private alpha: number | undefined;

  /** @param colours 1 for grey and 3 for RGB. A further channel is alpha. */
  constructor(
    readonly values: VoxelArray,
    private readonly colours: number,
  ) {}

  /** Takes a channel of the voxels from `at` on. Their channel 0 must come first. */
  put(channel: number, at: number, { samples, start, step, count }: ChannelRun): void {
    const { values } = this;
    if (channel === 0 && step === 1) values.set(samples.subarray(start, start + count), at);
    else if (channel === 0) for (let i = 0; i < count; i++) values[at + i] = samples[start + i * step];
    else if (channel < this.colours) {
      for (let i = 0; i < count; i++)
        if (!Object.is(samples[start + i * step], values[at + i]))
          throw new FormatError(`this is a colour image; ${SAVE_AS_GREY}`);
    } else {
      this.alpha ??= samples[start];
      for (let i = 0; i < count; i++)
        if (samples[start + i * step] !== this.alpha)
          throw new FormatError(
            'the transparency varies, and may mark a material; give that a grey of its own, and remove the alpha channel',
          );
    }
  }
}
