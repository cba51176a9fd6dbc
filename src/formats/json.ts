import { printParseErrorCode, visit, type ParseErrorCode } from 'jsonc-parser';
import { formatPath, InputError } from './input-error.ts';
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

interface Open {
  readonly value: unknown[] | Record<string, unknown>;
  key?: string;
}

function parseLeniently(written: string, file: string, firstLine: number): unknown {
  const text = blankExtras(written);
  const top: unknown[] = [];
  const open: Open[] = [{ value: top }];
  const fail = (line: number, column: number, cause: string): never => {
    const path = open.slice(1).flatMap(({ value, key }, depth): PropertyKey[] => {
      if (!Array.isArray(value)) return key === undefined ? [] : [key];
      return [depth === open.length - 2 ? value.length : value.length - 1];
    });
    const field = path.length > 0 && path.length < 10 ? `field "${formatPath(path)}": ` : '';
    throw new InputError(`${file}, line ${line + firstLine}, column ${column + 1}`, field + cause);
  };
  const add = (item: unknown): void => {
    const { value, key = '' } = open[open.length - 1];
    if (Array.isArray(value)) value.push(item);
    else value[key] = item;
  };
  const begin = (create: () => Open['value']) => (_offset: number, _length: number, line: number, column: number) => {
    if (open.length > LIMITS.nesting) fail(line, column, `nested deeper than the limit of ${LIMITS.nesting}`);
    const value = create();
    add(value);
    open.push({ value });
  };
  const end = (): void => void open.pop();
  visit(
    text,
    {
      onObjectBegin: begin(() => ({})),
      onArrayBegin: begin(() => []),
      onObjectEnd: end,
      onArrayEnd: end,
      onObjectProperty(key, _offset, _length, line, column) {
        const current = open[open.length - 1];
        current.key = key;
        if (key === '__proto__') fail(line, column, 'this key is reserved');
        if (Object.hasOwn(current.value, key) && key !== '//') fail(line, column, 'this key appears twice');
      },
      onLiteralValue(value: unknown, offset, length, line, column) {
        if (typeof value === 'number' && !Number.isFinite(value)) {
          fail(line, column, `${quoted(text.slice(offset, offset + length))} is too large for double precision`);
        }
        add(value);
      },
      onError: (code, offset, _length, line, column) =>
        fail(line, column, describeSyntaxError(code, text.slice(offset, offset + 100))),
    },
    { allowTrailingComma: true, allowEmptyContent: true },
  );
  return top[0];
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
    parseLeniently(checked, file, firstLine);
    return JSON.parse(text);
  } catch {
    return parseLeniently(text, file, firstLine);
  }
}
