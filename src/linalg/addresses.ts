// What the compiled kernels and their caller agree on, in bytes.

/** It holds the first address that a kernel may use for scratch. Below it lie the tables of log2 and pow. */
export const FREE_CELL = 2 ** 16;
export const FIRST_ADDRESS = FREE_CELL + 16;
