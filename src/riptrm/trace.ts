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
}

export interface RunResult {
  x: number[];
  y: number[];
  status: Status;
}
