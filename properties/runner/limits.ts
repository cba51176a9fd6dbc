/** Apart from the runner, so that flags can be checked without loading it. */
export const MOST_SHARDS = 10_000;
