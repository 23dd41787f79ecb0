// Moves settings and mistakes in and out of the controls.
import { EXAMPLES } from '../model/examples.js';
import { MAX_TEXT_LENGTH } from '../model/limits.js';
import type { Mistake } from '../model/problem-file.js';
import { NAMES, sameProblem, type Name, type Settings } from '../model/settings.js';
import { byId, html } from './dom.js';

const control = (name: Name): HTMLInputElement => byId(name);

export function prepareForm(): void {
  byId('example').prepend(...EXAMPLES.map(({ title }, index) => new Option(title, String(index))));
  for (const name of NAMES) {
    const input = control(name);
    const hint = input.parentElement?.querySelector('small');
    if (hint) hint.id = `${name}-hint`;
    input.after(html('p', { id: `${name}-mistake`, class: 'mistake' }));
    input.setAttribute('aria-describedby', `${name}-mistake${hint ? ` ${hint.id}` : ''}`);
    if (input.type !== 'text' && input.type !== 'textarea') continue;
    Object.assign(input, { maxLength: MAX_TEXT_LENGTH, spellcheck: false, autocapitalize: 'off' });
  }
}

export function readForm(): Settings {
  return Object.fromEntries(NAMES.map((name) => [name, control(name).value])) as Settings;
}

export function writeForm(settings: Settings): void {
  for (const name of NAMES) control(name).value = settings[name];
  adaptForm();
}

/** Shows only the controls that have an effect, and names the example if the form holds one. */
export function adaptForm(): void {
  const settings = readForm();
  byId('domain-boundary').hidden = settings.domain.trim() === '';
  byId('jumps').hidden = settings.interfaces.trim() === '';
  byId('box-robin').hidden = settings.boxKind !== 'robin';
  byId('domain-robin').hidden = settings.domainKind !== 'robin';
  const index = EXAMPLES.findIndex((example) => sameProblem(example.settings, settings));
  byId<HTMLSelectElement>('example').value = String(index);
  byId('summary').textContent = EXAMPLES[index]?.summary ?? 'The address of this page holds your problem.';
}

export function showMistakes(mistakes: readonly Mistake[]): void {
  for (const name of NAMES) {
    const messages = new Set(mistakes.filter((one) => one.name === name).map((one) => one.message));
    byId(`${name}-mistake`).textContent = [...messages].join('\n');
    control(name).setAttribute('aria-invalid', String(messages.size > 0));
  }
  document.querySelector('.mistake:not(:empty)')?.scrollIntoView({ block: 'nearest' });
}
