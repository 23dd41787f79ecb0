/** The numbers in lines of the form `label: number`, by label. */
export const labelledNumbers = (text: string): Record<string, number> =>
  Object.fromEntries([...text.matchAll(/^(.+): (\S+)$/gm)].map(([, label, value]) => [label, Number(value)]));
