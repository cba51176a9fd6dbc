/** How much time and memory a port may take. */
export interface PortLimits {
  /** From starting the command to its answer to `describe`. */
  readonly startSeconds: number;
  /** For one request other than `solve`. */
  readonly requestSeconds: number;
  /** For one `solve`. */
  readonly solveSeconds: number;
  /** For one line of standard output. */
  readonly lineBytes: number;
  /** Lost to crashes, time-outs and restarts in all. After that the port is not restarted. */
  readonly lostSeconds: number;
}

/** Free choices, each with a flag: higher ones suit slower ports, and take longer to report one that hangs. */
export const DEFAULT_PORT_LIMITS: PortLimits = {
  startSeconds: 60,
  requestSeconds: 10,
  solveSeconds: 30,
  lineBytes: 64 * 2 ** 20,
  lostSeconds: 170,
};

/** Fills in what `given` leaves out or leaves undefined. Later ones take precedence. */
export function completeLimits(...given: Partial<PortLimits>[]): PortLimits {
  const stated = given.flatMap(Object.entries).filter(([, value]) => value !== undefined);
  return { ...DEFAULT_PORT_LIMITS, ...Object.fromEntries(stated) };
}
