import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { expect, it } from 'vitest';
import * as z from 'zod';
import { problemFileSchema } from '../../src/io/problem-schema.js';
import { annotations } from '../../src/io/schema-parts.js';

const FILE = 'problem.schema.json';
const EXAMPLES = 'examples/problems';

const schema = {
  // Draft 7 is the newest that editors agree on.
  ...z.toJSONSchema(problemFileSchema(), { target: 'draft-7', io: 'input', metadata: annotations }),
  // Without these, VS Code marks what the parser accepts.
  allowComments: true,
  allowTrailingCommas: true,
};
const readBack = z.fromJSONSchema(JSON.parse(JSON.stringify(schema)));
const validate = (file: unknown) => readBack.safeParse(file).success;

it(`has ${FILE} in step; \`npx vitest run json-schema --update\` rewrites it`, async () => {
  const text = await format(JSON.stringify(schema), { ...(await resolveConfig(FILE)), filepath: FILE });
  await expect(text).toMatchFileSnapshot(`../../${FILE}`);
});

it('describes every key', () => {
  JSON.stringify(schema, (key, value) => {
    if (key === 'properties')
      for (const name of Object.keys(value)) expect(value[name], name).toHaveProperty('description');
    return value;
  });
});

it.each(readdirSync(EXAMPLES))('is named by %s, and accepts it', (name) => {
  const file = JSON.parse(readFileSync(join(EXAMPLES, name), 'utf8'));
  expect(join(EXAMPLES, file.$schema)).toBe(FILE);
  expect(validate(file)).toBe(true);
});

it('accepts images and tensors', () => {
  const mesh = { image: { file: 'scan.tif' }, phases: [0, [85, 170]], domain: { file: 'mask.png' } };
  const coefficient = [
    { xx: 1, yy: 'x' },
    { shape: [1, 2], values: [1, 2] },
  ];
  expect(validate({ mesh, problem: { degree: 1, coefficient } })).toBe(true);
});

it.each([
  { degree: 2, coefficient: { xx: 1 } },
  { degree: 2, source: { path: 'scan.tif' } },
  { degree: 9 },
  { degree: 2, sorce: 1 },
  { degree: 2, source: true },
  { degree: 2, boundary: { xMin: { dirichlet: 0, neumann: 0 } } },
  {},
])('refuses the problem %j', (problem) => {
  expect(validate({ mesh: { cells: [4, 4] }, problem })).toBe(false);
});
