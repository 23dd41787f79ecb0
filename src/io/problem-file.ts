// From a problem file's text to the core's options. Nothing here needs Node.
import type { Field, InputError, MeshOptions, Problem, SolverOptions } from '../index.js';
import type { FileError } from './file-error.js';
import { JsonDocument, type JsonPath } from './json-document.js';
import { problemFileSchema } from './problem-schema.js';
import { toFindings } from './schema-findings.js';
import { shapeNames } from './shape-schema.js';

export interface ProblemFile {
  mesh: MeshOptions;
  problem: Problem;
  solver: SolverOptions;
  exact?: Field | Field[];
  /** Restates the core's complaint about one of these options with its place in the file. */
  locate(error: InputError): FileError;
}

/**
 * @param file The name that messages give to the text.
 * @throws FileError
 */
export function parseProblemFile(text: string, file: string): ProblemFile {
  const document = new JsonDocument(text, file);
  const result = problemFileSchema(shapeNames(document.value)).safeParse(document.value, {
    reportInput: true,
  });
  if (!result.success) throw document.error(toFindings(result.error.issues));
  const { mesh, problem, solver = {}, exact } = result.data;
  return {
    mesh,
    problem,
    solver,
    exact,
    locate: ({ argument, message }) =>
      document.error([{ path: pathInFile(argument), cause: message.slice(`${argument}: `.length) }]),
  };
}

/** Splits an argument's name, such as `problem.source[1]`. The core's `options` is the file's `solver`. */
function pathInFile(argument: string): JsonPath {
  const steps = argument.replace(/^options\b/, 'solver').match(/[^.[\]]+/g) ?? [];
  return steps.map((step) => (/^\d+$/.test(step) ? Number(step) : step));
}
