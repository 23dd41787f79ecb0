// Images in a problem file: written out, or in a file of their own.
import * as z from 'zod/mini';
import type { Image } from '../index.js';
import type { JsonPath } from './json-document.js';
import { annotated, keys, optional, perAxis, recognisedAs } from './schema-parts.js';

/** Holds the place of an image until its file is read. */
class ImageFile implements Image {
  readonly shape = [];
  readonly values = [];

  constructor(readonly file: string) {}
}

const FORMS = ['file', 'shape,values'];

const written = keys({
  file: optional(z.string(), 'A TIFF stack, a PNG or an .npy, relative to this file.'),
  shape: optional(perAxis(z.int().check(z.gte(1))), 'Voxels per axis, in place of a file.'),
  values: optional(z.array(z.number()), 'A number for each voxel of shape; x varies fastest.'),
}).check(
  z.refine((given) => FORMS.includes(Object.keys(given).sort().join()), {
    error: "expected either 'file', or 'shape' and 'values'",
    when: ({ issues }) => issues.length === 0,
  }),
);

const toImage = z.transform(({ file, shape = [], values = [] }: z.output<typeof written>, context): Image => {
  if (file !== undefined) return new ImageFile(file);
  const count = shape.reduce((a, b) => a * b, 1);
  if (values.length !== count && context.issues.length === 0)
    context.issues.push({
      code: 'custom',
      input: values,
      path: ['values'],
      message: `expected ${count} values for ${shape.join(' x ')} voxels, not ${values.length}`,
    });
  return { shape, values };
});

const described = annotated(written, { id: 'image' });

export const image: z.ZodMiniType<Image> = z.pipe(described, toImage);

/** An image as one alternative among others. `shape` does not tell it apart, since shapes use that key too. */
export const imageOption: z.ZodMiniType<Image> = z.pipe(
  recognisedAs('an image', described, ['file', 'values']),
  toImage,
);

export interface NamedImage {
  /** The name as it is written. */
  file: string;
  /** Where the name stands in the problem file. */
  path: JsonPath;
  /** Puts the image in its place. */
  fill(image: Image): void;
}

/** The images that the checked content of a problem file still lacks. */
export function namedImages(content: object, parent: JsonPath = []): NamedImage[] {
  return Object.entries(content).flatMap(([key, value]: [string, unknown]): NamedImage[] => {
    if (typeof value !== 'object' || value === null) return [];
    const path = [...parent, Array.isArray(content) ? Number(key) : key];
    if (!(value instanceof ImageFile)) return namedImages(value, path);
    const fill = (loaded: Image): void => void Object.assign(content, { [key]: loaded });
    return [{ file: value.file, path: [...path, 'file'], fill }];
  });
}
