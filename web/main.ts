// Connects the controls and the URL to the solver.
import { EXAMPLES } from './model/examples.js';
import { sameProblem, VIEW_NAMES, type Settings } from './model/settings.js';
import { fromFragment, LinkError, toFragment } from './model/url-state.js';
import { byId } from './page/dom.js';
import { adaptForm, prepareForm, readForm, showMistakes, writeForm } from './page/form.js';
import { Results } from './page/results.js';
import { Runner } from './page/runner.js';
import { showFailure } from './page/status.js';

const results = new Results();
const runner = new Runner(results);
const form = byId<HTMLFormElement>('problem');
let asked: Settings;

function saveInUrl(): void {
  history.replaceState(null, '', `#${toFragment(readForm())}`);
  byId('notice').textContent = '';
}

function solve(): void {
  asked = readForm();
  void runner.solve(asked);
}

function submit(): void {
  saveInUrl();
  solve();
}

function openUrl(): void {
  let { settings } = EXAMPLES[0];
  let notice = '';
  try {
    if (location.hash) settings = fromFragment(location.hash.slice(1));
  } catch (error) {
    if (!(error instanceof LinkError)) throw error;
    notice = `This link cannot be used: ${error.message}. Here is the first example instead.`;
  }
  byId('notice').textContent = notice;
  writeForm(settings);
  showMistakes([]);
  solve();
}

prepareForm();
form.oninput = ({ target }) => {
  const picker = byId<HTMLSelectElement>('example');
  if (target !== picker) return adaptForm();
  writeForm(EXAMPLES[Number(picker.value)].settings);
  showMistakes([]);
  submit();
};
form.onchange = () => {
  // Leaving a field must not repeat a solve that a key has started, and perhaps cancelled.
  if (!sameProblem(asked, readForm())) submit();
};
form.onsubmit = (event) => {
  event.preventDefault();
  submit();
};
form.onkeydown = (event) => {
  // Where lines are entries, a plain Enter starts the next one.
  const oneLine = event.target instanceof Element && event.target.matches('textarea:not(.lines)');
  if (event.key !== 'Enter' || !(oneLine || event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  submit();
};
for (const name of VIEW_NAMES) {
  byId(name).oninput = () => results.moveSlice().catch(showFailure);
  byId(name).onchange = saveInUrl;
}
byId('level').oninput = () => results.showLevel();
byId('cancel').onclick = () => runner.cancel();
byId('download-file').onclick = () => results.downloadFile();
byId('download-vtu').onclick = () => results.downloadVtu().catch(showFailure);
addEventListener('keydown', ({ key }) => key === 'Escape' && runner.cancel());
addEventListener('hashchange', openUrl);
results.showConvergence();
openUrl();
