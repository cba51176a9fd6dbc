export const EXIT = {
  /** The claim holds, or the run finished. */
  holds: 0,
  /** A violation, no convergence, or a point that is no wSOSP. */
  violation: 1,
  /** Nothing could be judged: bad usage, bad input, a silent port, or every check skipped. */
  nothingJudged: 2,
} as const;
