/** A fault in an expression. `at` is an offset into its text. */
export class ExpressionError extends Error {
  readonly at: number | undefined;

  constructor(cause: string, at?: number) {
    super(cause);
    this.name = 'ExpressionError';
    this.at = at;
  }
}

/** Runs `action`, and gives the position `at` to any fault that has none yet. */
export function located<Result>(at: number | undefined, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw error instanceof ExpressionError && error.at === undefined ? new ExpressionError(error.message, at) : error;
  }
}
