/** What the command line tells every case. */
export interface Settings {
  /** Tiny sizes, which try the harness and measure nothing of use. */
  smoke?: boolean;
  samples?: number;
  peers: boolean;
  /** The seconds after which a PETSc solver is stopped. */
  timeLimit: number;
  problem?: string;
  /** The files of A and b. */
  matrix?: string[];
  coordinates?: string;
  /** A segmented scan, in place of the electrode. */
  image?: string;
}
