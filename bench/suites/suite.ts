export interface Case {
  name: string;
  /** Measures the case and returns its rows of the table. */
  run(): string[][];
}

/** The cases that share one table. */
export interface Suite {
  name: string;
  title: string;
  columns: string[];
  cases(): Case[];
}
