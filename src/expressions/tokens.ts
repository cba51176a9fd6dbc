import { grouped, LIMITS } from '../formats/limits.ts';
import { quoted } from '../formats/spelling.ts';
import { ExpressionError } from './expression-error.ts';

export interface Token {
  readonly kind: 'number' | 'name' | 'word' | 'symbol' | 'end';
  readonly text: string;
  readonly at: number;
}

/** Other spellings, from MATLAB, NumPy and word processors. */
const SYNONYMS: Record<string, string> = {
  '**': '.^',
  ".'": "'",
  '.T': "'",
  '’': "'",
  '′': "'",
  ᵀ: "'",
  '−': '-',
  '–': '-',
  '·': '*',
  '⋅': '*',
  '×': '*',
  '≥': '>=',
  '≤': '<=',
  '=>': '>=',
  '=<': '<=',
  '>': '>=',
  '<': '<=',
};

const NAME = String.raw`(?!ᵀ)[\p{L}_](?:(?!ᵀ)[\p{L}\d_₀-₉])*`;
// In `2.*x` and `2.^x` the point belongs to the operator.
const NUMBER = /(?:\d+(?:\.(?![*/^'])\d*)?|\.\d+)(?:[eE][-+]?\d+)?/.source;
// A quote opens a word only as an argument, as in norm(A, 'fro'); anywhere else it transposes.
const WORD = /(?=['"])(?<=,\s{0,9})(?:'\w+'|"\w+")/.source;
const SYMBOL = /\*\*|\.[*/^']|\.T\b|[<>=!~]=|=[<>]|[-+*/^@'()[\],;:<>=’′ᵀ−–·⋅×≥≤²³]/.source;
// NumPy's prefixes are dropped: np.linalg.norm is norm.
const PREFIX = /(?:np|numpy|scipy|math)\.(?!T\b)(?:linalg\.)?/.source;
const TOKEN = new RegExp(`(${NUMBER})|(${WORD})|(${SYMBOL})|(?:${PREFIX})?(${NAME})|\\S`, 'gu');

export const isName = (text: string): boolean => new RegExp(`^${NAME}$`, 'u').test(text);

function tokenOf({ 0: written, 1: number, 2: word, 3: symbol, 4: name, index: at }: RegExpExecArray): Token {
  if (number) return { kind: 'number', text: number, at };
  if (word) return { kind: 'word', text: word.slice(1, -1), at };
  if (symbol) return { kind: 'symbol', text: SYNONYMS[symbol] ?? symbol, at };
  if (name) return { kind: 'name', text: name, at };
  const advice = { '|': '; write abs(…) or norm(…)', '‖': '; write norm(…)', '\\': '; write inv(A) * b' }[written];
  throw new ExpressionError(`unexpected ${quoted(written)}${advice ?? ''}`, at);
}

/** The tokens, and one of kind `end`. */
export function tokenise(text: string): Token[] {
  if (text.length > LIMITS.expressionLength) {
    throw new ExpressionError(`longer than the limit of ${grouped(LIMITS.expressionLength)} characters`);
  }
  return [...Array.from(text.matchAll(TOKEN), tokenOf), { kind: 'end', text: '', at: text.length }];
}
