export class NonFiniteMatrixError extends Error {
  constructor() {
    super('cannot factorise a matrix with a NaN or infinite entry');
  }
}
