import { mkdirSync } from 'node:fs';
import { relative } from 'node:path';
import { build } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { FileError, parseProblemFile, readProblemFile } from '../../src/io/index.js';
import { shell } from '../cli/command.js';
import { imageBytes, imagePath, pattern } from './image-files.js';
import { scratchFolder } from './scratch.js';

const at = scratchFolder();
const INLINE = { shape: [2, 2], values: [1, 2, 3, 4] };

/** `mesh` starts at column 9 of line 1, and `problem`'s own keys on line 3. */
const textOf = (mesh: object, problem: object = {}, rest: object = {}) =>
  `{"mesh":${JSON.stringify(mesh)},\n"problem":{\n${JSON.stringify({ ...problem, degree: 1 }).slice(1)},\n${JSON.stringify({ solver: {}, ...rest }).slice(1)}`;

/** A file with this image in every place that takes one. */
const everywhere = (image: object) => ({
  mesh: { image, phases: [0, [85, 170]], size: image, domain: image, interfaces: [image] },
  problem: {
    degree: 1,
    coefficient: [image, { xx: 1, yy: image, xy: 0.5 }],
    reaction: image,
    source: [0, image],
    boundary: { xMin: { dirichlet: image }, default: { robin: { alpha: image, value: [image, 1] } } },
    jump: { resistance: image },
  },
  solver: { initialGuess: image },
  exact: image,
});

describe('images and tensors in problem files', () => {
  it('takes an image that is written out wherever a field goes', () => {
    const { mesh, problem, solver, exact } = parseProblemFile(JSON.stringify(everywhere(INLINE)), 'f');
    expect({ mesh, problem, solver, exact }).toStrictEqual(everywhere(INLINE));
  });

  it("compiles a tensor's expressions", () => {
    const text = textOf({ cells: [2, 2] }, { coefficient: { xx: '1 + x', yy: '2*3' } });
    const { xx, yy } = parseProblemFile(text, 'f').problem.coefficient;
    expect([xx(2, 0, 0), yy]).toEqual([3, 6]);
  });

  it('loads files relative to the problem file', async () => {
    mkdirSync(at('scans'));
    at('scans/a.tif', imageBytes('u2-5x3x2.tif'));
    const path = at('problem.json', JSON.stringify(everywhere({ file: 'scans/a.tif' })));
    const { mesh, problem, solver, exact } = await readProblemFile(relative('.', path));
    expect({ mesh, problem, solver, exact }).toStrictEqual(everywhere(pattern('u2-5x3x2')));
  });

  it('reads a file once, however it is spelt, and takes - for a name', async () => {
    const absolute = at('-', imageBytes('u1-5x3.png'));
    const text = textOf({ image: { file: '-' } }, { source: { file: './-' }, reaction: { file: absolute } });
    const { mesh, problem } = await readProblemFile(at('twice.json', text));
    expect(mesh.image).toStrictEqual(pattern('u1-5x3'));
    expect(problem.source).toBe(mesh.image);
    expect(problem.reaction).toBe(mesh.image);
  });

  it('reports each unreadable image at its place', async () => {
    const colour = imagePath('refused-colour.png');
    const path = at('bad.json', textOf({ image: { file: 'none.tif' } }, { source: [1, { file: colour }] }));
    const error = await readProblemFile(path).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(FileError);
    expect(error.message.split('\n')).toEqual([
      `${path}:1:26: mesh.image.file: cannot read "${at('none.tif')}": no such file`,
      expect.stringContaining(
        `${path}:3:21: problem.source[1].file: cannot read "${colour}": this is a colour`,
      ),
    ]);
  });

  it('has the command look in the working directory for the images of standard input', () => {
    at('colour.tif', imageBytes('refused-colour.tif'));
    at('piped.json', textOf({ image: { file: 'colour.tif' } }));
    const { status, stderr } = shell('ldg solve - < piped.json', at('.'));
    expect([status, stderr]).toEqual([2, expect.stringMatching(/<stdin>:1:26: .*this is a colour image/)]);
  });

  const cells = [2, 2];
  it.each([
    [{ image: { file: 'a.tif' } }, {}, /^f:1:26: mesh.image.file: .*use readProblemFile or the command/],
    [{}, {}, /^f:1:9: mesh.cells: this key is required, unless there is an 'image'$/],
    [{ cels: cells }, {}, /^.*mesh.cells: this key is required.*\n.*did you mean 'cells'\?$/],
    [[], {}, /^f:1:9: mesh: expected an object, not a list$/],
    [{ image: 'a.tif' }, {}, /mesh.image: expected an object, not "a.tif"$/],
    [{ image: { fil: 'a.tif' } }, {}, /^f:1:19: mesh.image.fil: unknown key; did you mean 'file'\?$/],
    [{ image: { ...INLINE, file: 'a' } }, {}, /mesh.image: expected either 'file', or 'shape' and 'values'$/],
    [{ image: { shape: [2, 2] } }, {}, /mesh.image: expected either 'file', or 'shape' and 'values'$/],
    [{ image: { shape: [2, 3], values: [1] } }, {}, /^f:1:42: .*expected 6 values for 2 x 3 voxels, not 1$/],
    [{ image: INLINE, phases: [[1]] }, {}, /mesh.phases\[0\]: expected 2 entries: the least/],
    [{ image: INLINE, phases: ['1'] }, {}, /mesh.phases\[0\]: expected a number or a list, not "1"$/],
    [{ cells, domain: { file: 3 } }, {}, /^f:\S+ mesh.domain.file: expected a string, not 3$/],
    [{ cells, domain: { bal: {} } }, {}, /^f:\S+ mesh.domain.bal: unknown key; did you mean 'ball'\?$/],
    [{ cells, domain: {} }, {}, /mesh.domain: expected exactly one of box, ball/],
    [{ cells, domain: { complement: INLINE } }, {}, /mesh.domain.complement.shape: unknown key/],
    [{ cells }, { source: { file: 'a', scale: 2 } }, /^f:\S+ problem.source.scale: unknown key/],
    [{ cells }, { source: { shape: cells, values: [1, 2, 3, 'x'] } }, /values\[3\]: expected a number/],
    [
      { cells },
      { source: { value: 1 } },
      /source: expected a number, a string, an image or a list, not an obj/,
    ],
    [{ cells }, { source: { xx: 1, yy: 1 } }, /source: expected a number, a string, an image or a list/],
    [{ cells }, { coefficient: { xx: 1 } }, /^f:3:15: problem.coefficient.yy: this key is required$/],
    [{ cells }, { coefficient: { xx: true, yy: 1 } }, /^f:\S+ problem.coefficient.xx: expected a number/],
    [
      { cells },
      { coefficient: [{ xx: 1, yy: 'q' }] },
      /^f:\S+ problem.coefficient\[0\].yy: unknown name 'q'/,
    ],
    [{ cells }, { coefficient: { xx: 1, yy: 1, yx: 0 } }, /^f:\S+ problem.coefficient.yx: unknown key/],
    [{ cells }, { coefficient: { file: 1 } }, /^f:\S+ problem.coefficient.file: expected a string, not 1$/],
    [
      { cells },
      { coefficient: null },
      /expected a number, a string, an image, a tensor or a list, not null$/,
    ],
  ])('locates the mistake in %j with %j', (mesh, problem, message) => {
    expect(() => parseProblemFile(textOf(mesh, problem), 'f')).toThrow(message);
  });

  it('parses in a browser without the image readers', async () => {
    const { metafile } = await build({
      entryPoints: ['web/worker/solve.ts'],
      bundle: true,
      write: false,
      metafile: true,
    });
    expect(Object.keys(metafile.inputs).filter((path) => /io\/images|geotiff|fast-png/.test(path))).toEqual(
      [],
    );
  });
});
