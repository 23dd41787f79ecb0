import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const CONFIG_HEADER = '/usr/include/deal.II/base/config.h';

const PROJECT = dirname(fileURLToPath(import.meta.url));
const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'ldg-multigrid-peers');

export type Edit = [pattern: RegExp, replacement: string];

/** One of deal.II's matrix-free multigrid tutorials. */
export interface Tutorial {
  name: string;
  /** What it needs beyond the edits that all of them get. */
  edits: Edit[];
}

export function sourceOf({ name }: Tutorial): string {
  return `/usr/share/doc/libdeal.ii-doc/examples/${name}/${name}.cc`;
}

/** The path of the tutorial's executable, which is compiled on first use and then cached. */
export function buildTutorial(tutorial: Tutorial, dimension: number, degree: number): string {
  const adapted = {
    'tutorial.cc': adaptTutorial(tutorial, dimension, degree),
    'deal.II/base/config.h': edit(CONFIG_HEADER, [
      [/(?<=define DEAL_II_VECTORIZATION_WIDTH_IN_BITS )\d+/, `${vectorBits()}`],
    ]),
  };
  const folder = join(CACHE, `${tutorial.name}-${dimension}d-p${degree}-${digest(Object.values(adapted))}`);
  const executable = join(folder, 'tutorial');
  if (existsSync(executable)) return executable;

  console.error(`Compiling deal.II's ${tutorial.name} in ${folder} (once, about two minutes)`);
  for (const [name, text] of Object.entries(adapted)) {
    const path = join(folder, 'adapted', name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  execFileSync('cmake', ['-S', PROJECT, '-B', folder, '-DCMAKE_BUILD_TYPE=Release'], { stdio: 'pipe' });
  execFileSync('cmake', ['--build', folder], { stdio: 'pipe' });
  return executable;
}

/** One solve to our tolerance, on the mesh that the variable REFINEMENTS asks for. */
function adaptTutorial(tutorial: Tutorial, dimension: number, degree: number): string {
  return edit(sourceOf(tutorial), [
    [/(?<=unsigned int dimension += )\d+/, `${dimension}`],
    [/(?<=unsigned int degree_finite_element += )\d+/, `${degree}`],
    [/1e-12(?= \* system_rhs)/, '1e-10'],
    [/(?<=cycle < )9 - dim/, '1'],
    // The tutorial refines once more before it solves.
    [/(?<=refine_global\()[^)]*dim/, 'std::stoi(std::getenv("REFINEMENTS")) - 1'],
    ...tutorial.edits,
  ]);
}

/** An edit that missed would silently time another problem, so each one must apply. */
function edit(path: string, edits: Edit[]): string {
  let text = readFileSync(path, 'utf8');
  for (const [pattern, replacement] of edits) {
    if (!pattern.test(text)) throw new Error(`${path} lacks ${pattern}; this runner expects deal.II 9.4`);
    text = text.replace(pattern, replacement);
  }
  return text;
}

function vectorBits(): number {
  const cpu = readFileSync('/proc/cpuinfo', 'utf8');
  if (/\bavx512f\b/.test(cpu)) return 512;
  return /\bavx2\b/.test(cpu) ? 256 : 128;
}

function digest(texts: string[]): string {
  return createHash('sha256').update(texts.join('')).digest('hex').slice(0, 8);
}
