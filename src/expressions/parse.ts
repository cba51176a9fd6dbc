// Recursive descent. General expression parsers know no postfix transpose or slices, and read -x^2 as (-x)^2.
import { LIMITS } from '../formats/limits.ts';
import { quoted } from '../formats/spelling.ts';
import { ExpressionError } from './expression-error.ts';
import type { Clause, Comparison, Link, Subscript, Syntax, Target } from './syntax.ts';
import { tokenise, type Token } from './tokens.ts';

const SUPERSCRIPTS: Record<string, number> = { '²': 2, '³': 3 };

class Parser {
  private readonly text: string;
  private readonly tokens: Token[];
  private position = 0;
  private depth = 0;

  constructor(text: string) {
    this.text = text;
    this.tokens = tokenise(text);
  }

  comparison(): Comparison {
    const comparison = { first: this.sum(), links: this.links(['<=', '>=', '=='], () => this.sum()) };
    const clauses = this.clauses();
    if (this.next.kind !== 'end') this.unexpected('an operator');
    return { ...comparison, clauses };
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

  private nest(): void {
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

  /** `for` and `in` stand where no value could, so they remain free as names. */
  private takeWord(word: string): Token | undefined {
    return this.next.kind === 'name' && this.next.text === word ? this.tokens[this.position++] : undefined;
  }

  private clauses(): Clause[] {
    const clauses: Clause[] = [];
    for (let token; (token = this.takeWord('for')); this.nest()) {
      const target = this.target();
      if (!this.takeWord('in')) throw new ExpressionError('expected "in", as in for k in range(n)', this.next.at);
      clauses.push({ target, source: this.sum(), at: token.at });
      const { at } = this.next;
      if (this.sees(':')) throw new ExpressionError('write range(start, stop), which ends before its stop', at);
      if (this.takeWord('if')) throw new ExpressionError('a loop takes no "if"; bound it, as in for j in range(i)', at);
    }
    return clauses;
  }

  private target(): Target {
    const [{ depth }, { at }] = [this, this.next];
    this.nest();
    const parts = this.separated(',', (): Target => {
      const { kind, text, at } = this.next;
      if (kind === 'name') return (this.position++, { name: text, at });
      if (!this.take('(')) this.unexpected('a name');
      const inner = this.target();
      this.close(')');
      return inner;
    });
    this.depth = depth;
    return parts.length === 1 ? parts[0] : { parts, at };
  }

  /** `body`, or the loop that it begins. */
  private looped(body: Syntax): Syntax {
    const clauses = this.clauses();
    return clauses.length === 0 ? body : { kind: 'loop', body, clauses, at: clauses[0].at };
  }

  private argument(): Syntax {
    const { kind, text, at } = this.next;
    if (kind !== 'name' || this.tokens[this.position + 1].text !== '=') return this.looped(this.sum());
    this.position += 2;
    return { kind: 'keyword', name: text, operand: this.sum(), at };
  }

  private sum(): Syntax {
    return this.chain(['+', '-'], () => this.chain(['*', '/', '.*', './', '@'], () => this.signed()));
  }

  /** A power binds more tightly than a sign, and groups from the right. */
  private signed(): Syntax {
    const { depth } = this;
    this.nest();
    const sign = this.take('-', '+');
    let result = sign ? this.signed() : this.postfix();
    if (sign?.text === '-') result = { kind: 'negate', operand: result, at: sign.at };
    const links = sign ? [] : this.links(['^', '.^'], () => this.signed());
    this.depth = depth;
    return links.length === 0 ? result : { kind: 'chain', first: result, links, at: result.at };
  }

  private postfix(): Syntax {
    let operand = this.primary();
    for (let token; (token = this.take("'", '[', ...Object.keys(SUPERSCRIPTS))); this.nest()) {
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
      const inner = this.looped(this.sum());
      this.close(')');
      return inner;
    }
    if (this.take('[')) {
      const rows = this.separated(';', () => this.separated(',', () => this.sum()));
      const loop = rows.flat().length === 1 && this.next.text === 'for' ? this.looped(rows[0][0]) : undefined;
      this.close(']');
      // Written with no commas, [1 -2] is two entries in MATLAB and one in Python.
      const entries = !loop && rows.every((row) => row.length === 1) ? rows.flat() : [];
      const links = entries.flatMap((sum) => (sum.kind === 'chain' && this.text[sum.at - 1] !== '(' ? sum.links : []));
      const sign = links.find(({ at }) => /^\s[-+−–]\S/.test(this.text.slice(at - 1, at + 2)));
      if (sign) throw new ExpressionError('put a comma before this sign for a new entry, or a space after it', sign.at);
      return loop ?? { kind: 'matrix', rows, at };
    }
    if (kind === 'symbol' || kind === 'end') this.unexpected('a value');
    this.position++;
    if (kind === 'number') return { kind, value: Number(text), at };
    if (kind === 'word' || !this.take('(')) return { kind, name: text, at };
    const operands = this.sees(')') ? [] : this.separated(',', () => this.argument());
    this.close(')');
    return { kind: 'call', name: text, operands, at };
  }
}

export const parse = (text: string): Comparison => new Parser(text).comparison();
