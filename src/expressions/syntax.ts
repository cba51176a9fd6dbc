// What the parser makes of an expression. `at` is an offset into its text.

export interface Link {
  readonly operator: string;
  readonly operand: Syntax;
  readonly at: number;
}

/** One position, or a range whose missing ends are those of the axis. */
export type Subscript = { readonly single: Syntax } | { readonly range: (Syntax | undefined)[] };

/** What a loop binds: `k`, or `(i, j), H`. */
export type Target = { readonly at: number } & ({ readonly name: string } | { readonly parts: Target[] });

/** `for target in source` */
export interface Clause {
  readonly target: Target;
  readonly source: Syntax;
  readonly at: number;
}

export type Syntax = { readonly at: number } & (
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'name' | 'word'; readonly name: string }
  | { readonly kind: 'negate' | 'transpose'; readonly operand: Syntax }
  // A list, not a tree, so that a sum of many terms is not deeply nested.
  | { readonly kind: 'chain'; readonly first: Syntax; readonly links: Link[] }
  | { readonly kind: 'call'; readonly name: string; readonly operands: Syntax[] }
  // An argument such as `axis=0`.
  | { readonly kind: 'keyword'; readonly name: string; readonly operand: Syntax }
  | { readonly kind: 'index'; readonly operand: Syntax; readonly subscripts: Subscript[] }
  | { readonly kind: 'matrix'; readonly rows: Syntax[][] }
  | { readonly kind: 'loop'; readonly body: Syntax; readonly clauses: Clause[] }
);

export type Of<Kind extends Syntax['kind']> = Syntax & { kind: Kind };

/** Expressions with `<=`, `>=` or `==` between them, for each pass of some loops; there may be only the first. */
export interface Comparison {
  readonly first: Syntax;
  readonly links: Link[];
  readonly clauses: Clause[];
}
