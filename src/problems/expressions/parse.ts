// Recursive descent. General expression parsers know no postfix transpose or slices, and read -x^2 as (-x)^2.
import { LIMITS } from '../../formats/limits.ts';
import { quoted } from '../../formats/spelling.ts';
import { ExpressionError } from './expression-error.ts';
import { tokenise, type Token } from './tokens.ts';

export interface Link {
  readonly operator: string;
  readonly operand: Syntax;
  readonly at: number;
}

/** One position, or a range whose missing ends are those of the axis. */
export type Subscript = { readonly single: Syntax } | { readonly range: (Syntax | undefined)[] };

export type Syntax = { readonly at: number } & (
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'name' | 'word'; readonly name: string }
  | { readonly kind: 'negate' | 'transpose'; readonly operand: Syntax }
  // A list, not a tree, so that a sum of many terms is not deeply nested.
  | { readonly kind: 'chain'; readonly first: Syntax; readonly links: Link[] }
  | { readonly kind: 'call'; readonly name: string; readonly operands: Syntax[] }
  | { readonly kind: 'index'; readonly operand: Syntax; readonly subscripts: Subscript[] }
  | { readonly kind: 'matrix'; readonly rows: Syntax[][] }
);

/** Expressions with `<=`, `>=` or `==` between them; there may be only the first. */
export interface Comparison {
  readonly first: Syntax;
  readonly links: Link[];
}

const SUPERSCRIPTS: Record<string, number> = { '²': 2, '³': 3 };

class Parser {
  private readonly tokens: Token[];
  private position = 0;
  private depth = 0;

  constructor(text: string) {
    this.tokens = tokenise(text);
  }

  comparison(): Comparison {
    const comparison = { first: this.sum(), links: this.links(['<=', '>=', '=='], () => this.sum()) };
    if (this.next.kind !== 'end') this.unexpected('an operator');
    return comparison;
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private sees(...symbols: string[]): boolean {
    return this.next.kind === 'symbol' && symbols.includes(this.next.text);
  }

  private take(...symbols: string[]): Token | undefined {
    return this.sees(...symbols) ? this.tokens[this.position++] : undefined;
  }

  private unexpected(wanted: string): never {
    const { kind, text, at } = this.next;
    if (this.sees('=', '!=', '~=')) throw new ExpressionError(`${quoted(text)}: only <=, >= and == compare`, at);
    const found = kind === 'end' ? 'the end' : quoted(text);
    const advice = this.sees(',') && wanted === 'an operator' ? '; a decimal needs a point' : '';
    const juxtaposed = (kind === 'name' || this.sees('(')) && wanted !== 'a value' ? '; a product needs *' : '';
    throw new ExpressionError(`expected ${wanted}, found ${found}${advice}${juxtaposed}`, at);
  }

  private close(symbol: string): void {
    if (!this.take(symbol)) this.unexpected(quoted(symbol));
  }

  private descend(): void {
    if (++this.depth <= LIMITS.nesting) return;
    throw new ExpressionError(`nested deeper than the limit of ${LIMITS.nesting}`, this.next.at);
  }

  private links(operators: string[], operand: () => Syntax): Link[] {
    const links: Link[] = [];
    for (let token; (token = this.take(...operators));) {
      links.push({ operator: token.text, at: token.at, operand: operand() });
    }
    return links;
  }

  private chain(operators: string[], operand: () => Syntax): Syntax {
    const first = operand();
    const links = this.links(operators, operand);
    return links.length === 0 ? first : { kind: 'chain', first, links, at: first.at };
  }

  private separated<Item>(separator: string, item: () => Item): Item[] {
    const items = [item()];
    while (this.take(separator)) items.push(item());
    return items;
  }

  private sum(): Syntax {
    return this.chain(['+', '-'], () => this.chain(['*', '/', '.*', './', '@'], () => this.signed()));
  }

  /** A power binds more tightly than a sign, and groups from the right. */
  private signed(): Syntax {
    const { depth } = this;
    this.descend();
    const sign = this.take('-', '+');
    let result = sign ? this.signed() : this.postfix();
    if (sign?.text === '-') result = { kind: 'negate', operand: result, at: sign.at };
    const links = sign ? [] : this.links(['^', '.^'], () => this.signed());
    this.depth = depth;
    return links.length === 0 ? result : { kind: 'chain', first: result, links, at: result.at };
  }

  private postfix(): Syntax {
    let operand = this.primary();
    for (let token; (token = this.take("'", '[', ...Object.keys(SUPERSCRIPTS))); this.descend()) {
      const { text, at } = token;
      if (text === "'") operand = { kind: 'transpose', operand, at };
      else if (text === '[') operand = this.index(operand, at);
      else {
        const exponent: Syntax = { kind: 'number', value: SUPERSCRIPTS[text], at };
        operand = { kind: 'chain', first: operand, links: [{ operator: '^', operand: exponent, at }], at };
      }
    }
    return operand;
  }

  private index(operand: Syntax, at: number): Syntax {
    const subscripts = this.separated(',', () => this.subscript());
    this.close(']');
    return { kind: 'index', operand, subscripts, at };
  }

  private subscript(): Subscript {
    const range = this.separated(':', () => (this.sees(':', ',', ']') ? undefined : this.sum()));
    return range.length > 1 ? { range } : { single: range[0] ?? this.unexpected('an index') };
  }

  private primary(): Syntax {
    const { kind, text, at } = this.next;
    if (this.take('(')) {
      const inner = this.sum();
      this.close(')');
      return inner;
    }
    if (this.take('[')) {
      const rows = this.separated(';', () => this.separated(',', () => this.sum()));
      this.close(']');
      return { kind: 'matrix', rows, at };
    }
    if (kind === 'symbol' || kind === 'end') this.unexpected('a value');
    this.position++;
    if (kind === 'number') return { kind, value: Number(text), at };
    if (kind === 'word' || !this.take('(')) return { kind, name: text, at };
    const operands = this.sees(')') ? [] : this.separated(',', () => this.sum());
    this.close(')');
    return { kind: 'call', name: text, operands, at };
  }
}

export const parse = (text: string): Comparison => new Parser(text).comparison();
