import { createContext, Script } from 'node:vm';

/** The longest timeout that Node takes. */
const MOST_MS = 2 ** 32 - 1;
const CUTS: Record<string, 'time' | 'interrupt'> = {
  ERR_SCRIPT_EXECUTION_TIMEOUT: 'time',
  ERR_SCRIPT_EXECUTION_INTERRUPTED: 'interrupt',
};

const script = new Script('work()');
const context = createContext();

/**
 * Work that never waits hears no timer and no handler. Node's watchdog for scripts stops it wherever it is, even within
 * one factorisation, so what it was changing must not be used again.
 */
export function within<Result>(
  seconds: number,
  work: () => Result,
  breakOnSigint = false,
): { result: Result } | { cut: 'time' | 'interrupt' } {
  const timeout = 1000 * seconds < MOST_MS ? Math.max(1, Math.ceil(1000 * seconds)) : undefined;
  context.work = work;
  try {
    return { result: script.runInContext(context, { timeout, breakOnSigint, displayErrors: false }) };
  } catch (error) {
    const cut = CUTS[(error as { code?: string }).code ?? ''];
    if (!cut) throw error;
    return { cut };
  }
}
