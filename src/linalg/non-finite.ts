export class NonFiniteMatrixError extends Error {
  constructor() {
    super('cannot factorise a matrix with a NaN or infinite entry');
  }
}

/** The result, or undefined if numbers overflowed on the way to a factorisation. */
export function unlessOverflow<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof NonFiniteMatrixError) return undefined;
    throw error;
  }
}
