// Connects the controls and the URL to the solver.
import { detectEncoding } from '../src/io/detect-encoding.js';
import { EXAMPLES } from './model/examples.js';
import { MAX_FILE_LENGTH } from './model/limits.js';
import { fromFragment, LinkError, toFragment } from './model/url-state.js';
import { byId, download } from './page/dom.js';
import { Editor } from './page/editor.js';
import { Results } from './page/results.js';
import { Runner } from './page/runner.js';
import { showFailure } from './page/status.js';
import { connectTabs } from './page/tabs.js';

const editor = new Editor(submit);
const results = new Results();
const runner = new Runner(editor, results);
let asked = '';

function notify(text: string): void {
  byId('notice').textContent = text;
}

function solve(): void {
  void runner.solve((asked = editor.text));
}

function saveInUrl(): void {
  history.replaceState(null, '', `#${toFragment(editor.text)}`);
  notify('');
}

function submit(): void {
  saveInUrl();
  solve();
}

function openUrl(): void {
  notify('');
  try {
    editor.text = location.hash ? fromFragment(location.hash.slice(1)) : EXAMPLES[0].file;
  } catch (error) {
    if (!(error instanceof LinkError)) throw error;
    notify(`This link cannot be used: ${error.message}. Here is the first example instead.`);
    editor.text = EXAMPLES[0].file;
  }
  solve();
}

async function openFile(picker: HTMLInputElement): Promise<void> {
  const file = picker.files?.[0];
  // Otherwise the same file could not be chosen again.
  picker.value = '';
  if (!file) return;
  if (file.size > MAX_FILE_LENGTH)
    throw new Error(`the playground takes ${MAX_FILE_LENGTH.toLocaleString('en')} bytes`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  editor.text = new TextDecoder(detectEncoding(bytes)).decode(bytes);
  submit();
}

async function copyLink(): Promise<void> {
  saveInUrl();
  await navigator.clipboard.writeText(location.href);
  byId('status').textContent = 'The link is on the clipboard.';
}

const area = byId('file');
// Leaving the editor must not repeat a solve that a key has started, and perhaps cancelled.
area.onchange = () => asked !== editor.text && submit();
area.onkeydown = (event) => {
  if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  submit();
};
const picker = byId<HTMLInputElement>('picker');
picker.onchange = () =>
  openFile(picker).catch((error: Error) => notify(`This file cannot be opened: ${error.message}.`));
byId('open').onclick = () => picker.click();
byId('solve').onclick = submit;
byId('cancel').onclick = () => runner.cancel();
byId('copy-link').onclick = () => copyLink().catch(() => notify('Copy the link from the address bar.'));
byId('download-file').onclick = () => download('problem.json', editor.text);
byId('download-vtu').onclick = () => results.downloadVtu().catch(showFailure);
for (const id of ['sliceAxis', 'slicePercent'])
  byId(id).oninput = () => results.moveSlice().catch(showFailure);
for (const id of ['level', 'show-mesh', 'show-flat']) byId(id).oninput = () => results.draw();
connectTabs(() => void results.showInternals().catch(showFailure));
addEventListener('keydown', ({ key }) => key === 'Escape' && runner.cancel());
addEventListener('hashchange', openUrl);
openUrl();
