import { getLocation, parse, printParseErrorCode, visit, type JSONVisitor, type ParseErrorCode } from 'jsonc-parser';
import { fieldError } from './input-error.ts';
import { LIMITS } from './limits.ts';
import { quoted } from './spelling.ts';

const CAUSES: Record<string, string> = {
  InvalidNumberFormat: 'a malformed number',
  UnexpectedEndOfNumber: 'a malformed number',
  PropertyNameExpected: 'expected a key in double quotes',
  ValueExpected: 'expected a value',
  ColonExpected: 'expected a colon',
  CommaExpected: 'expected a comma',
  CloseBraceExpected: 'expected a closing }',
  CloseBracketExpected: 'expected a closing ]',
  EndOfFileExpected: 'more text follows the end of the JSON',
  UnexpectedEndOfComment: 'a comment is never closed',
  UnexpectedEndOfString: 'a string is not closed on its line',
  InvalidEscapeCharacter: 'a lone backslash; write a Windows path with / or \\\\',
  InvalidUnicode: 'a lone backslash; write a Windows path with / or \\\\',
  InvalidCharacter: 'a control character in a string',
};

function describeSyntaxError(code: ParseErrorCode, rest: string): string {
  const word = /^[^\s,:[\]{}]*/.exec(rest)?.[0] ?? '';
  const cause = CAUSES[printParseErrorCode(code)];
  if (/^[-+]?(nan|inf|infinity)$/i.test(word)) return `${word} is not a finite number`;
  if (rest === '') return `the text ends too early (${cause})`;
  if (cause !== undefined) return cause;
  if (/^['‘’“”]/.test(word)) return `JSON needs straight double quotes, not ${word[0]}`;
  if (/^[-+]?\.?\d/.test(word)) return `JSON writes the number ${word} as ${Number(word)}`;
  return `${quoted(word || rest[0])} is not JSON; text needs double quotes`;
}

/** Blanks what people add and the parser does not know. No string spans lines, so a line's start is outside one. */
const blankExtras = (text: string): string =>
  text.replace(/^[ \t]*(#|%|```).*/gm, (line) => ' '.repeat(line.length)).replace(/[\u00a0\u202f]/g, ' ');

/** Throws at the first fault. */
function check(text: string, file: string, firstLine: number): void {
  const keys: Set<string>[] = [];
  function fail(offset: number, line: number, column: number, cause: string): never {
    const path = keys.length < 10 ? getLocation(text, offset).path.filter((key) => key !== '') : [];
    throw fieldError(`${file}, line ${line + firstLine}, column ${column + 1}`, path, cause);
  }
  function begin(offset: number, _: number, line: number, column: number): void {
    if (keys.push(new Set()) > LIMITS.nesting)
      fail(offset, line, column, `nested deeper than the limit of ${LIMITS.nesting}`);
  }
  const visitor: JSONVisitor = {
    onObjectBegin: begin,
    onArrayBegin: begin,
    onObjectEnd: () => keys.pop(),
    onArrayEnd: () => keys.pop(),
    onObjectProperty(key, offset, length, line, column) {
      if (key === '__proto__') fail(offset + length, line, column, 'this key is reserved');
      if (keys.at(-1)?.has(key) && key !== '//') fail(offset + length, line, column, 'this key appears twice');
      keys.at(-1)?.add(key);
    },
    onLiteralValue(value: unknown, offset, length, line, column) {
      if (value === Infinity || value === -Infinity)
        fail(offset, line, column, `${quoted(text.slice(offset, offset + length))} is too large for double precision`);
    },
    onError: (code, offset, _, line, column) =>
      fail(offset, line, column, describeSyntaxError(code, text.slice(offset, offset + 100))),
  };
  visit(text, visitor, { allowTrailingComma: true, allowEmptyContent: true });
}

/**
 * JSON that may have comments and trailing commas. Undefined if it holds nothing else.
 * @param firstLine The line of the file on which the text begins.
 */
export function parseJson(text: string, file: string, firstLine = 1): unknown {
  try {
    // The native parser is several times as fast, but lets repeated keys, deep nesting and overflow by. So the other
    // checks all but the lists of ordinary numbers, which are nearly all of a large file.
    const checked = text.replace(/\[[-+\d\s.,e]*\]/gi, (list) => (/e\+?\d{3}/i.test(list) ? list : '[]'));
    check(checked, file, firstLine);
    return JSON.parse(text);
  } catch {
    const plain = blankExtras(text);
    check(plain, file, firstLine);
    return parse(plain, [], { allowTrailingComma: true });
  }
}
