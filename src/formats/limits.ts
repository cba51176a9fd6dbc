export const MEBIBYTE = 2 ** 20;

/** What the readers refuse at once. Each lies well above real use; docs/files.md lists them. */
export const LIMITS = {
  /** Of a problem, point or matrix file, and of one line of a trace. */
  bytes: 256 * MEBIBYTE,
  /** Of brackets in JSON, and of operations in an expression. */
  nesting: 200,
  /** Flat coordinates of a point. */
  coordinates: 1_000_000,
  /** Flat coordinates of a problem whose Hessian is formed as a matrix: by the exact step or the eigenstep. */
  denseCoordinates: 3000,
  /** Entries of the equalities' Jacobian, for a run on their level set. */
  jacobianEntries: 20_000_000,
  /** Scalar constraints. */
  constraints: 1_000_000,
  /** Of one matrix: data, or a value inside an expression. */
  entries: 25_000_000,
  /** Of all the values that a problem's expressions hold at one point. */
  entriesInAll: 100_000_000,
  /** In matrix products and inverses, to evaluate a problem at one point. */
  multiplications: 10_000_000_000,
  /** Characters of one expression. */
  expressionLength: 1_000_000,
  /** Factors of one term of a polynomial. */
  degree: 1000,
} as const;

/** `1,000,000`. `toLocaleString` would load its tables at every start. */
export const grouped = (count: number): string => String(count).replace(/(?<!\.\d*)\B(?=(\d{3})+\b)/g, ',');

export const TOO_MANY_ENTRIES = `more than the limit of ${grouped(LIMITS.entries)} entries`;
export const TOO_LARGE = `is larger than the limit of ${LIMITS.bytes / MEBIBYTE} MiB`;
