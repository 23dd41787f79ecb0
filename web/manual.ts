// Shows the project's own manual, so that the playground can link to it wherever it is hosted.
import { marked } from 'marked';
import { byId } from './page/dom.js';

const PAGES = import.meta.glob<string>(['../README.md', '../docs/*.md'], {
  query: '?raw',
  import: 'default',
});
const FILES = import.meta.glob<string>(
  ['../docs/**/*.{png,svg}', '../examples/**/*.*', '../problem.schema.json'],
  {
    query: '?url&no-inline',
    import: 'default',
    eager: true,
  },
);

const nameOf = (path: string): string => /([^/]*)\.\w+$/.exec(path)![1];

/** Where a link in the page at `from` leads on this site, if anywhere. */
function resolve(target: string, from: string): string | undefined {
  if (/^(#|https?:)/.test(target)) return target;
  const { pathname, hash } = new URL(target, new URL(from, 'file:///web/'));
  const path = `..${pathname}`;
  if (path in PAGES) return `?page=${nameOf(path)}${hash}`;
  return /^\.\.\/examples\/.*\.json$/.test(path) ? `./#example=${nameOf(path)}` : FILES[path];
}

async function show(name: string | null): Promise<void> {
  const path = Object.keys(PAGES).find((known) => nameOf(known) === name) ?? '../README.md';
  const article = byId('manual');
  // Only the manual's own files come here, never a visitor's text.
  article.innerHTML = await marked.parse(await PAGES[path]());
  for (const heading of article.querySelectorAll('h1, h2, h3'))
    heading.id = heading.textContent
      .toLowerCase()
      .replace(/[^\p{L}\p{N} -]/gu, '')
      .replaceAll(' ', '-');
  for (const [selector, attribute] of [
    ['a', 'href'],
    ['img', 'src'],
  ]) {
    for (const element of article.querySelectorAll(selector)) {
      const target = resolve(element.getAttribute(attribute)!, path);
      if (target) element.setAttribute(attribute, target);
      else element.removeAttribute(attribute);
    }
  }
  document.title = `${article.querySelector('h1')!.textContent} · ldg-multigrid`;
  if (location.hash) document.getElementById(decodeURIComponent(location.hash.slice(1)))?.scrollIntoView();
}

void show(new URLSearchParams(location.search).get('page'));
