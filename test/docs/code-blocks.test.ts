import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import * as library from '../../src/index.js';
import * as shapes from '../../src/shapes/index.js';
import { linkedProject } from '../support/linked-project.js';
import { HAS_MPI } from '../support/mpi.js';
import { blocksOf, examplesOf, runBlock } from './blocks.js';
import { falseClaims } from './claims.js';

const project = linkedProject();
const pages = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)].filter((path) =>
  path.endsWith('.md'),
);
const blocks = pages.flatMap((page) =>
  blocksOf(readFileSync(page, 'utf8')).map(({ line, code }) => [`${page}:${line}`, code]),
);

const calls = Object.keys(library).filter((name) => !name.endsWith('Error'));
const examples = readdirSync('src', { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.ts'))
  .flatMap((name) =>
    examplesOf(readFileSync(`src/${name}`, 'utf8')).map(({ line, code }) => [
      `src/${name}:${line}`,
      `import { ${calls.join(', ')} } from 'ldg-multigrid';\nimport { ${Object.keys(shapes).join(', ')} } from 'ldg-multigrid/shapes';\n${code}`,
    ]),
  );

const mistakesIn = (code: string) =>
  runBlock(code, project).filter(({ comment, printed }) => falseClaims(comment, printed).length > 0);

const runnable = [...blocks, ...examples].filter(
  ([, code]) => HAS_MPI || !code.includes('ldg-multigrid/mpi'),
);

it.each(runnable)('%s runs, and prints what its comments say', (_, code) => {
  expect(mistakesIn(code)).toEqual([]);
});

it.each([...calls, ...Object.keys(shapes)])('has an example of %s in a doc comment', (name) => {
  expect(examples.some(([, code]) => code.includes(`${name}(`))).toBe(true);
});

describe('the check itself', () => {
  it('takes JavaScript blocks only', () => {
    expect(blocksOf('```ts\na: b\n```\n\n```js\nc;\n```\n```json\n{}\n```')).toEqual([
      { line: 5, code: 'c;\n' },
    ]);
  });

  it('fails on a block that throws', () => {
    expect(() => mistakesIn('undeclared();')).toThrow(/undeclared is not defined/);
  });

  it('pairs each comment with its own call', () => {
    const code = [
      'console.log(7);',
      'const one = 1; // 5',
      'console.log(one); // 1',
      'for (const n of [2, 3]) console.log(n); // 2, 3',
      'console.log(\n  4,\n); // 5',
      'if (!one) console.log(6); // 6',
    ];
    expect(mistakesIn(code.join('\n'))).toEqual([
      { comment: '5', printed: '4' },
      { comment: '6', printed: '' },
    ]);
  });

  it.each([
    ['0.16', '0.1649', []],
    ['0.160', '0.1649', ['0.160']],
    ['0.16', 'NaN', ['0.16']],
    ['2.0e-8, the L2 error in 3D', '1.97e-8', []],
    ['2.0e-8', '2.1e-8', ['2.0e-8']],
    ['[−0.2, 0]', 'Float64Array(2) [ -0.2000001, 1e-12 ]', []],
    ['0.2', '-0.2', ['0.2']],
    ['0.16, about 10', '0.16 12', []],
    ['about 10', '14', ['about 10']],
  ])('compares "%s" with "%s"', (comment, printed, wrong) => {
    expect(falseClaims(comment, printed)).toEqual(wrong);
  });
});
