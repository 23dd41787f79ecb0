import type { Settings } from '../settings.js';

export type Value = number | string | number[] | { moreThan: number } | undefined;

/** One solver's results on one case. `case` and `solver` identify it within a suite. */
export interface Row {
  [key: string]: Value;
}

export interface Column {
  key: string;
  title: string;
  /** Three significant digits by default. */
  format?: (value: number) => string;
}

export interface Case {
  name: string;
  /** Runs in a process of its own. */
  run(): Promise<Row[]>;
}

/** The cases that share one table and one plot. */
export interface Suite {
  name: string;
  title: string;
  columns: Column[];
  /** What is plotted and compared between runs. Less is better. */
  metric: Column;
  /** For a line plot with a panel per dimension. Without it, the plot has a bar per row. */
  abscissa?: Column & { log?: boolean };
  cases(settings: Settings): Case[];
}
