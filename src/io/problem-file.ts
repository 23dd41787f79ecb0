// From a problem file's text to the core's options. Nothing here needs Node.
import type {
  AdaptiveOptions,
  Field,
  InputError,
  Mesh,
  MeshOptions,
  Problem,
  Solution,
  SolverOptions,
} from '../index.js';
import type { FileError } from './file-error.js';
import { namedImages } from './image-schema.js';
import { JsonDocument, type JsonPath } from './json-document.js';
import { problemFileSchema, type FileContent } from './problem-schema.js';
import { answerRequests, checkRequests } from './results.js';
import { toFindings } from './schema-findings.js';
import { shapeNames } from './shape-schema.js';

export interface ProblemFile {
  mesh: MeshOptions;
  problem: Problem;
  solver: SolverOptions;
  /** Present if the file asks for `solveAdaptive`. */
  adapt?: Pick<AdaptiveOptions, 'error' | 'maxUnknowns'>;
  exact?: Field | Field[];
  /** The numbers that the file names under `results`. */
  results(solution: Solution): Record<string, number>;
  /** @internal Refuses those that no solution on this mesh could give. */
  checkResults(mesh: Mesh): void;
  /** Restates the core's complaint about one of these options with its place in the file. */
  locate(error: InputError): FileError;
}

const NEEDS_FILES =
  "an image file cannot be read here; use readProblemFile or the command, or give the image's shape and values";

/**
 * A problem file that names no other files.
 * @param file The name that messages give to the text.
 * @throws FileError
 */
export function parseProblemFile(text: string, file: string): ProblemFile {
  const document = new JsonDocument(text, file);
  const content = contentOf(document);
  const unread = namedImages(content);
  if (unread.length > 0) throw document.error(unread.map(({ path }) => ({ path, cause: NEEDS_FILES })));
  return toProblemFile(content, document);
}

/** @throws FileError */
export function contentOf(document: JsonDocument): FileContent {
  const result = problemFileSchema(shapeNames(document.value)).safeParse(document.value, {
    reportInput: true,
  });
  if (!result.success) throw document.error(toFindings(result.error.issues));
  return result.data;
}

/** @param content With all its images in place. */
export function toProblemFile(content: FileContent, document: JsonDocument): ProblemFile {
  const { mesh, problem, solver = {}, adapt, exact, results = {} } = content;
  return {
    mesh,
    problem,
    solver,
    adapt,
    exact,
    results: (solution) => answerRequests(results, solution),
    checkResults: (given) => checkRequests(results, given),
    locate: ({ argument, message }) =>
      document.error([
        { path: pathInFile(argument, document.value), cause: message.slice(`${argument}: `.length) },
      ]),
  };
}

/** The cells per axis of a file's mesh, before any refinement. */
export function cellsOf({ cells, image }: MeshOptions): readonly number[] {
  return cells ?? image!.shape;
}

/** Splits an argument's name, such as `problem.source[1]`. The core's `options` is the file's `solver`. */
function pathInFile(argument: string, value: unknown): JsonPath {
  const path: (string | number)[] = [];
  for (let rest = `.${argument.replace(/^options\b/, 'solver')}`; rest !== '';) {
    // A name that the user chose may hold dots and brackets itself.
    const own = Object.keys(value ?? {}).filter((key) => rest === `.${key}` || rest.startsWith(`.${key}.`));
    const [written, step] =
      own.length > 0
        ? [`.${own.sort().at(-1)}`, own.at(-1)!]
        : (/^[.[]([^.[\]]*)\]?/.exec(rest) ?? [rest, rest]);
    path.push(written.startsWith('[') ? Number(step) : step);
    value = (value as Record<string, unknown> | undefined)?.[step];
    rest = rest.slice(written.length);
  }
  return path;
}
