export const STATUSES = ['converged', 'limit', 'stalled'] as const;
export type Status = (typeof STATUSES)[number];

/** The state as an inner iteration began, its step, and the trial point R_x(d). */
export interface TraceRecord {
  mu: number;
  radius: number;
  x: number[];
  y: number[];
  d: number[];
  trial: number[];
  // The rest are for a solver that departs from the paper: see docs/protocol.md.
  units?: number[];
  share?: number;
  correction?: number[];
  restarted?: boolean;
}

export interface RunResult {
  x: number[];
  y: number[];
  status: Status;
}
