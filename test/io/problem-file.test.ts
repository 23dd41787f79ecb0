import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { InputError } from '../../src/errors.js';
import { decodeText } from '../../src/io/decode-text.js';
import { FileError } from '../../src/io/file-error.js';
import { parseProblemFile } from '../../src/io/problem-file.js';
import { problemFileSchema } from '../../src/io/problem-schema.js';

const SEEDED = { seed: 1, numRuns: 1000 };
const parse = (text: string) => parseProblemFile(text, 'f');

/** A file with `problem` at the start of line 3 and `solver` at the start of line 5. */
const fileWith = (problem: string, solver = '') =>
  `{ "mesh": { "cells": [4, 4] },\n"problem": { "degree": 2,\n${problem}\n}, "solver": {\n${solver}\n} }`;

function complaint(text: string): string | undefined {
  try {
    parse(text);
    return undefined;
  } catch (error) {
    if (error instanceof FileError) return error.message;
    throw error;
  }
}

const EVERY_KEY = {
  $schema: 'problem.schema.json',
  mesh: {
    cells: [4, 4],
    lower: [0, '-pi'],
    upper: [1, 1],
    periodic: [false, true],
    size: '0.1 + x',
    domain: -1,
    interfaces: ['x - 0.5'],
  },
  problem: {
    degree: 2,
    coefficient: [1, '2*5'],
    reaction: 0,
    source: 'x*y',
    boundary: { xMin: { robin: { alpha: 1, value: ['nx', 0] } }, default: { neumann: 0 } },
    jump: { value: 1, flux: 'ny' },
    scheme: 'sip',
    penalty: { interior: 1, dirichlet: 2, interface: 3 },
  },
  solver: {
    method: 'multigrid',
    coarsening: 'primal',
    hierarchy: [2, 1],
    preset: 'paper',
    tolerance: 1e-8,
    maxIterations: 9,
    initialGuess: 1,
    incompatible: 'project',
    smoother: 'jacobi',
    sweeps: 2,
    relaxation: 0.7,
    cycle: 'W',
    precision: 'double',
    operatorForm: 'dense',
    coarsePenalty: 'rescaled',
  },
  exact: ['x', 2],
};

describe('problem files', () => {
  it('reads every key', () => {
    const aFunction = expect.any(Function);
    const file = parse(JSON.stringify(EVERY_KEY));
    expect(file.mesh).toMatchObject({ lower: [0, -Math.PI], domain: aFunction, interfaces: [aFunction] });
    expect(file.problem).toMatchObject({ coefficient: [1, 10], source: aFunction, jump: { value: 1 } });
    expect(file.solver).toEqual(EVERY_KEY.solver);
    expect(file.exact).toEqual([aFunction, 2]);
  });

  it('adds no keys, so that the defaults are those of the core', () => {
    expect(parse(fileWith('"boundary": { "neumann": 1 }')).problem).toStrictEqual({
      degree: 2,
      boundary: { neumann: 1 },
    });
  });

  it('takes a Robin condition without a value, as the core does', () => {
    const { boundary } = parse(fileWith('"boundary": { "robin": { "alpha": 2 } }')).problem;
    expect(boundary).toStrictEqual({ robin: { alpha: 2 } });
  });

  it('has a schema that converts to JSON Schema', () => {
    expect(z.toJSONSchema(problemFileSchema(), { io: 'input' }).required).toEqual(['mesh', 'problem']);
  });

  it.each([
    ['', 'f:1:1: the file is empty'],
    ['[]', 'f:1:1: expected an object, not a list'],
    ['['.repeat(50_000), 'f:1:65: brackets nest more than 64 deep'],
    ['{ "mesh": { "cells": [4, 4] } }', 'f:1:1: problem: this key is required'],
    [
      '{ "problem": { "degree": 1 }, "mesh": { "cells": [4] } }',
      'f:1:50: mesh.cells: expected 2 or 3 entries',
    ],
    [fileWith('"degree": 3'), "f:3:1: duplicate key 'degree', first given on line 2"],
    [fileWith('"sorce": 1'), "f:3:1: problem.sorce: unknown key; did you mean 'source'?"],
    [fileWith('"__proto__": {}'), 'f:3:1: problem.__proto__: unknown key'],
    [fileWith('"source": 1 "reaction": 1'), "f:3:13: expected ','"],
    [fileWith("'source': 1"), 'f:3:1: unexpected "\'source\'"'],
    [fileWith('"source": .5'), 'f:3:11: unexpected ".5": numbers are written like 0.5'],
    [
      fileWith('"source": null'),
      'f:3:11: problem.source: expected a number, a string, an image or a list, not null',
    ],
    [fileWith('"source": 1e999'), 'f:3:11: problem.source: expected a number'],
    [fileWith('"source": []'), 'f:3:11: problem.source: the list is empty'],
    [
      fileWith('"source": [1, true]'),
      'f:3:15: problem.source[1]: expected a number, a string or an image, not true',
    ],
    [fileWith('"source": [1, "x + q"]'), "f:3:20: problem.source[1]: unknown name 'q'"],
    [fileWith('"source": "\\u0078 + q"'), "f:3:21: problem.source: unknown name 'q'"],
    [
      fileWith('"boundary": { "xmin": {} }'),
      "f:3:15: problem.boundary.xmin: unknown key; did you mean 'xMin'?",
    ],
    [fileWith('"boundary": { "xMin": {} }'), 'f:3:23: problem.boundary.xMin: expected exactly one of'],
    [fileWith('"boundary": { "neumann": 0, "dirichlet": 0 }'), 'f:3:13: problem.boundary: expected either'],
    [
      fileWith('"boundary": { "robin": { "value": 1 } }'),
      'f:3:24: problem.boundary.robin.alpha: this key is',
    ],
    [fileWith('', '"cycle": "w"'), 'f:5:10: solver.cycle: unknown value "w"; did you mean \'W\'?'],
    [fileWith('', '"tol": 1'), 'f:5:1: solver.tol: unknown key; '],
    [fileWith('', '"sweeps": 1.5'), 'f:5:11: solver.sweeps: expected an integer, not 1.5'],
    [fileWith('', '"relaxation": 2'), 'f:5:15: solver.relaxation: expected less than 2, not 2'],
    [fileWith('', '"hierarchy": [9]'), 'f:5:15: solver.hierarchy[0]: expected at most 8, not 9'],
  ])('locates mistake %#', (text, message) => {
    expect(complaint(text)?.slice(0, message.length)).toBe(message);
    expect(complaint(text.replaceAll('\n', '\r\n'))).toBe(complaint(text));
  });

  it('lists all mistakes in the order of the file', () => {
    const places = complaint(fileWith('"b": 1, "source": "q", "a": 1', '"sweeps": 0'))?.match(/^f:\d+:\d+/gm);
    expect(places).toEqual(['f:3:1', 'f:3:20', 'f:3:24', 'f:5:11']);
  });

  it.each([
    ['problem.source[1]', 'f:3:15: problem.source[1]: wrong'],
    ['options.tolerance', 'f:5:14: solver.tolerance: wrong'],
    ['problem.boundary.xMin', 'f:2:12: problem.boundary.xMin: wrong'],
    ['mesh.cells[0].other', 'f:1:23: mesh.cells[0].other: wrong'],
  ])("locates the core's complaint about %s", (argument, message) => {
    const file = parse(fileWith('"source": [1, 2]', '"tolerance": 1'));
    expect(file.locate(new InputError(argument, 'wrong')).message).toBe(message);
  });

  it('reads the same options whatever the encoding, line ends, comments and trailing commas', () => {
    const encoding = fc.constantFrom(
      (text: string) => Buffer.from(text, 'utf8'),
      (text: string) => Buffer.from(text, 'utf16le'),
      (text: string) => Buffer.from(text, 'utf16le').swap16(),
    );
    const gap = fc.constantFrom('', '\n', '\r\n', '\r', '\t', '\u00A0', ' // μ ≥ 0\r\n', '/* "a": 1, */');
    const style = fc.tuple(encoding, gap, fc.constantFrom('', '\uFEFF'), fc.constantFrom('', ','));
    fc.assert(
      fc.property(style, ([encode, space, mark, comma]) => {
        const json = JSON.stringify(EVERY_KEY).replace(/[}\]]/g, `${comma}$&`).replaceAll(',', `,${space}`);
        expect(parse(decodeText(encode(mark + space + json))).solver).toEqual(EVERY_KEY.solver);
      }),
      { ...SEEDED, numRuns: 200 },
    );
  });

  it('accepts or locates any edit of the text', () => {
    const text = JSON.stringify(EVERY_KEY, null, 1);
    fc.assert(
      fc.property(fc.nat(text.length), fc.nat(5), fc.string({ maxLength: 3 }), (start, cut, insert) => {
        const message = complaint(text.slice(0, start) + insert + text.slice(start + cut));
        return message === undefined || /^f:\d+:\d+: \S/.test(message);
      }),
      SEEDED,
    );
  });

  it('accepts or locates any value under any key', () => {
    const key = fc.constantFrom(...Object.keys(EVERY_KEY.problem).slice(1));
    fc.assert(
      fc.property(key, fc.json({ maxDepth: 3 }), (name, json) => {
        const message = complaint(fileWith(`"${name}": ${json}`));
        return message === undefined || /^f:3:\d+: problem\./.test(message);
      }),
      SEEDED,
    );
  });
});
