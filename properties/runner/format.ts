/** In a file of its own, so that `solve` can tell a counterexample without loading the runner. */
export const COUNTEREXAMPLE_FORMAT = 'riptrm-counterexample/1';
