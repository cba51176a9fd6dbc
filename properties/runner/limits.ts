/** Far above any cluster's need; `merge` lists them all. It stands apart so that flags are checked without the runner. */
export const MOST_SHARDS = 10_000;
