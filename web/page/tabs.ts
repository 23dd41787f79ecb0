import { byId } from './dom.js';

/** Lets the tabs show their panels, by click and by the arrow keys. */
export function connectTabs(onChange: () => void): void {
  const tabs = [...document.querySelectorAll<HTMLElement>('[role=tab]')];
  const select = (chosen: HTMLElement): void => {
    for (const tab of tabs) {
      tab.setAttribute('aria-selected', String(tab === chosen));
      tab.tabIndex = tab === chosen ? 0 : -1;
      byId(tab.getAttribute('aria-controls')!).hidden = tab !== chosen;
    }
    chosen.focus();
    onChange();
  };
  tabs.forEach((tab, index) => {
    tab.onclick = () => select(tab);
    tab.onkeydown = ({ key }) => {
      if (key === 'ArrowLeft' || key === 'ArrowRight')
        select(tabs.at((index + (key === 'ArrowLeft' ? -1 : 1)) % tabs.length)!);
    };
  });
}
