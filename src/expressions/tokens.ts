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
const PATTERNS: [Token['kind'], RegExp][] = [
  // In `2.*x` and `2.^x` the point belongs to the operator.
  ['number', /(\d+(\.(?![*/^'])\d*)?|\.\d+)([eE][-+]?\d+)?/y],
  // A quote opens a word only as an argument, as in norm(A, 'fro'); anywhere else it transposes.
  ['word', /(?=['"])(?<=,\s{0,9})('\w+'|"\w+")/y],
  ['symbol', /\*\*|\.[*/^']|\.T\b|[<>=!~]=|=[<>]|[-+*/^@'()[\],;:<>=’′ᵀ−–·⋅×≥≤²³]/y],
  // NumPy's prefixes are dropped: np.linalg.norm is norm.
  ['name', new RegExp(String.raw`(?:(?:np|numpy|scipy|math)\.(?!T\b)(?:linalg\.)?)?${NAME}`, 'uy')],
];

export const isName = (text: string): boolean => new RegExp(`^${NAME}$`, 'u').test(text);

function tokenAt(text: string, at: number): { token: Token; length: number } {
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = at;
    const written = pattern.exec(text)?.[0];
    if (written === undefined) continue;
    let meant = written;
    if (kind === 'symbol') meant = SYNONYMS[written] ?? written;
    else if (kind === 'word') meant = written.slice(1, -1);
    else if (kind === 'name') meant = written.slice(written.lastIndexOf('.') + 1);
    return { token: { kind, text: meant, at }, length: written.length };
  }
  const character = String.fromCodePoint(text.codePointAt(at) ?? 0);
  const advice = { '|': '; write abs(…) or norm(…)', '‖': '; write norm(…)', '\\': '; write inv(A) * b' }[character];
  throw new ExpressionError(`unexpected ${quoted(character)}${advice ?? ''}`, at);
}

/** The tokens, and one of kind `end`. */
export function tokenise(text: string): Token[] {
  if (text.length > LIMITS.expressionLength) {
    throw new ExpressionError(`longer than the limit of ${grouped(LIMITS.expressionLength)} characters`);
  }
  const tokens: Token[] = [];
  for (let at = 0; at < text.length;) {
    if (/\s/.test(text[at])) {
      at++;
      continue;
    }
    const { token, length } = tokenAt(text, at);
    tokens.push(token);
    at += length;
  }
  return [...tokens, { kind: 'end', text: '', at: text.length }];
}
