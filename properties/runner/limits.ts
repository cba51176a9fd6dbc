/** It bounds the list that `merge` goes through. It stands apart so that flags are checked without the runner. */
export const MOST_SHARDS = 10_000;
