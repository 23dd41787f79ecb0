// The members that the minifier may rename: it goes by name, so only those that are private wherever they occur.
import { readdirSync, readFileSync } from 'node:fs';

/** Matches each name that src/ declares private, and otherwise never declares, reads from another object, or quotes. */
export function privateNames() {
  const source = readdirSync('src', { recursive: true })
    .filter((path) => path.endsWith('.ts'))
    .map((path) => readFileSync(`src/${path}`, 'utf8'))
    .join('\n');
  const declaration = /\bprivate (?:readonly |get |static )*(\w+)/g;
  const rest = source.replace(declaration, '').replace(/\bthis\.\w+/g, '');
  const elsewhere = /\.(\w+)|['"](\w+)['"]|(\w+)\??:|^\s*(?:readonly |get |static )*(\w+)\s*[(<=]/gm;
  const shared = new Set(Array.from(rest.matchAll(elsewhere), (match) => match.slice(1).join('')));
  const names = Array.from(source.matchAll(declaration), ([, name]) => name).filter(
    (name) => !shared.has(name),
  );
  return new RegExp(`^(${names.join('|')})$`);
}
