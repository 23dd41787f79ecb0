// The settings as a problem file, and the way back from a place in that file to its control.
import { MAX_ITERATIONS } from './limits.js';
import { linesOf, type Name, type Settings } from './settings.js';

export interface Mistake {
  /** Absent where no one control is at fault. */
  name?: Name;
  message: string;
}

export const COARSENINGS = ['flux', 'primal'] as const;
export type Coarsening = (typeof COARSENINGS)[number];

/** A number where the text is one; otherwise an expression, or nothing. */
function formula(text: string): number | string | undefined {
  if (text.trim() === '') return undefined;
  return /^\s*-?\d{1,15}(\.\d+)?\s*$/.test(text) ? Number(text) : text;
}

function perPhase(text: string): unknown {
  const entries = linesOf(text).map(formula);
  return entries.length > 1 ? entries : entries[0];
}

function condition(settings: Settings, place: 'box' | 'domain'): object {
  const kind = settings[`${place}Kind`];
  const value = perPhase(settings[`${place}Value`]) ?? 0;
  return { [kind]: kind === 'robin' ? { alpha: perPhase(settings[`${place}Alpha`]) ?? 1, value } : value };
}

/** The worker solves this very text, so a download gives the same result on the command line. */
export function toProblemFile(settings: Settings): string {
  const perAxis = (value: unknown): unknown[] => new Array<unknown>(Number(settings.dimension)).fill(value);
  const domain = formula(settings.domain);
  const interfaces = linesOf(settings.interfaces);
  const hasInterfaces = interfaces.length > 0;
  const file = {
    mesh: {
      cells: perAxis(formula(settings.cells) ?? ''),
      lower: perAxis(formula(settings.lower) ?? 0),
      upper: perAxis(formula(settings.upper) ?? 1),
      size: formula(settings.size),
      domain,
      interfaces: hasInterfaces ? interfaces : undefined,
    },
    problem: {
      degree: Number(settings.degree),
      coefficient: perPhase(settings.coefficient),
      reaction: perPhase(settings.reaction),
      source: perPhase(settings.source),
      boundary: {
        default: condition(settings, 'box'),
        domain: domain === undefined ? undefined : condition(settings, 'domain'),
      },
      jump: hasInterfaces
        ? { value: formula(settings.jumpValue), flux: formula(settings.jumpFlux) }
        : undefined,
    },
    // Both coarsenings get the same cycle, on the levels that the page draws.
    solver: { hierarchy: 'h', cycle: 'V', maxIterations: MAX_ITERATIONS },
    exact: perPhase(settings.exact),
  };
  return `${JSON.stringify(file, null, 2)}\n`;
}

const PER_AXIS: readonly Name[] = ['cells', 'lower', 'upper'];

/** The first prefix that matches counts. */
const CONTROLS: readonly (readonly [prefix: string, name: Name])[] = [
  ['mesh.cells', 'cells'],
  ['mesh.lower', 'lower'],
  ['mesh.upper', 'upper'],
  ['mesh.size', 'size'],
  ['mesh.domain', 'domain'],
  ['mesh.interfaces', 'interfaces'],
  ['problem.degree', 'degree'],
  ['problem.coefficient', 'coefficient'],
  ['problem.reaction', 'reaction'],
  ['problem.source', 'source'],
  ['problem.boundary.domain.robin.alpha', 'domainAlpha'],
  ['problem.boundary.domain', 'domainValue'],
  ['problem.boundary.default.robin.alpha', 'boxAlpha'],
  ['problem.boundary', 'boxValue'],
  ['problem.jump.flux', 'jumpFlux'],
  ['problem.jump', 'jumpValue'],
  ['exact', 'exact'],
];

/**
 * @param argument A place in the file, such as `problem.source[1]`.
 * @param index Of the character at fault in an expression.
 */
export function mistakeAt(argument: string, cause: string, index?: number): Mistake {
  const name = CONTROLS.find(([prefix]) => argument.startsWith(prefix))?.[1];
  if (!name) return { message: `${argument}: ${cause}` };
  const entry = PER_AXIS.includes(name) ? undefined : /\[(\d+)\]$/.exec(argument)?.[1];
  const place = [entry && `line ${Number(entry) + 1}`, index && `character ${index + 1}`].filter(Boolean);
  return { name, message: place.length > 0 ? `${cause} (${place.join(', ')})` : cause };
}
