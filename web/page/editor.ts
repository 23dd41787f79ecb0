// The problem file, its line numbers and its mistakes.
import type { Mistake } from '../../src/io/file-error.js';
import { EXAMPLES } from '../model/examples.js';
import { MAX_FILE_LENGTH } from '../model/limits.js';
import { byId, html } from './dom.js';

export class Editor {
  private readonly area = byId<HTMLTextAreaElement>('file');
  private readonly picker = byId<HTMLSelectElement>('example');
  private wrongLines = new Set<number>();

  /** `onChosen` is called when the whole text has been replaced. */
  constructor(onChosen: () => void) {
    const { area, picker } = this;
    area.maxLength = MAX_FILE_LENGTH;
    area.oninput = () => this.refresh();
    area.onscroll = () => (byId('lines').scrollTop = area.scrollTop);
    picker.prepend(...EXAMPLES.map(({ title }, index) => new Option(title, String(index))));
    picker.oninput = () => {
      this.text = EXAMPLES[Number(picker.value)].file;
      onChosen();
    };
  }

  get text(): string {
    return this.area.value;
  }

  set text(file: string) {
    this.area.value = file;
    this.area.scrollTop = 0;
    this.showMistakes([]);
  }

  showMistakes(mistakes: readonly Mistake[]): void {
    this.wrongLines = new Set(mistakes.flatMap(({ place }) => place?.line ?? []));
    this.area.setAttribute('aria-invalid', String(mistakes.length > 0));
    const items = mistakes.map(({ place, message }) => {
      if (!place) return html('li', {}, message);
      const link = html('button', { type: 'button' }, `Line ${place.line}`);
      link.onclick = () => this.moveTo(place.line, place.column);
      return html('li', {}, link, ` ${message}`);
    });
    byId('mistakes').replaceChildren(...items);
    this.refresh();
  }

  private moveTo(line: number, column = 1): void {
    const { area } = this;
    const lines = this.text.split('\n');
    const at = lines.slice(0, line - 1).reduce((sum, { length }) => sum + length + 1, column - 1);
    area.focus();
    area.setSelectionRange(at, at + 1);
    area.scrollTop = (area.scrollHeight * line) / lines.length - area.clientHeight / 2;
  }

  private refresh(): void {
    const index = EXAMPLES.findIndex(({ file }) => file === this.text);
    this.picker.value = String(index);
    byId('summary').textContent =
      EXAMPLES[index]?.summary ?? 'Once it is solved, the address of this page holds your problem.';
    const gutter = byId('lines');
    gutter.replaceChildren();
    this.text
      .split('\n')
      .forEach((_, line) =>
        gutter.append(html(this.wrongLines.has(line + 1) ? 'mark' : 'span', {}, `${line + 1}\n`)),
      );
    gutter.scrollTop = this.area.scrollTop;
  }
}
