// The application that imports the readers may use the same libraries.
import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';

const printedBy = (program: string) =>
  execFileSync(process.execPath, ['--input-type=module', '--eval', program], { encoding: 'utf8' }).trim();

const COMPLAIN = `
  const io = await import('ldg-multigrid/io');
  let complaint;
  try { io.parseProblemFile('{"mesh":{"cells":[1]},"problem":{"degree":9,"source":[]},"k":1}', 'f') }
  catch (error) { complaint = error.message }`;

it("leaves the globals, the process and zod's shared state as they were", () => {
  const program = `
    import * as z from 'zod/mini';
    const state = () => JSON.stringify([
      Object.getOwnPropertyNames(globalThis), process.eventNames(), Error.stackTraceLimit,
      Object.keys(z.config()), z.toJSONSchema(z.globalRegistry),
    ]);
    const before = state();
    ${COMPLAIN}
    console.log(state() === before);`;
  expect(printedBy(program)).toBe('true');
});

it("words its messages the same whatever zod's settings", () => {
  const configure = "import * as z from 'zod'; z.config({ ...z.locales.fr(), customError: () => 'non' });";
  const program = `${COMPLAIN} console.log(complaint)`;
  expect(printedBy(configure + program)).toBe(printedBy(program));
});
