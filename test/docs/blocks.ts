// Finds the JavaScript in a Markdown page, and runs it.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export function blocksOf(markdown: string): { line: number; code: string }[] {
  return [...markdown.matchAll(/^ *```(?:js|javascript)\r?\n([^]*?)^ *```/gm)].map((match) => ({
    line: markdown.slice(0, match.index).split('\n').length,
    code: match[1],
  }));
}

/** The `@example` of each doc comment in a source file. It runs to the comment's end. */
export function examplesOf(source: string): { line: number; code: string }[] {
  return [...source.matchAll(/^ \* @example\r?\n([^]*?)^ \*\//gm)].map((match) => ({
    line: source.slice(0, match.index).split('\n').length,
    code: match[1].replace(/^ \* ?/gm, ''),
  }));
}

/** A call of console.log, on one line or several, with a comment after it. */
const COMMENTED_LOG = /console\.log(?=\((?:(?!console\.log|;\s*$)[^])*?\);?[ \t]*\/\/(.*)$)/gm;

/** Runs a block in a new folder of `project`. Gives each comment after a console.log with what that call printed. */
export function runBlock(code: string, project: string): { comment: string; printed: string }[] {
  const comments: string[] = [];
  // Each such call is given a label, by which its output is found.
  const labelled = code.replace(
    COMMENTED_LOG,
    (_, comment) => `labelledLog(${comments.push(comment.trim()) - 1})`,
  );
  const cwd = mkdtempSync(join(project, 'block-'));
  writeFileSync(
    join(cwd, 'block.mjs'),
    `${labelled}
import { format as formatLog } from 'node:util';
function labelledLog(label) {
  return (...values) => console.log('@log' + label, JSON.stringify(formatLog(...values)));
}`,
  );
  const output = execFileSync(process.execPath, ['block.mjs'], { cwd, encoding: 'utf8', stdio: 'pipe' });
  return comments.map((comment, label) => ({
    comment,
    printed: [...output.matchAll(new RegExp(`@log${label} (.*)`, 'g'))]
      .map(([, text]) => JSON.parse(text))
      .join('\n'),
  }));
}
