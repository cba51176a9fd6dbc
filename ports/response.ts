/** What a line of a port's output says about the request that is waiting. */
export type Reply =
  | { readonly type: 'result'; readonly result: unknown }
  | { readonly type: 'error'; readonly code: unknown; readonly message: string }
  | { readonly type: 'broken'; readonly cause: string; readonly signal?: string };

/** About two lines of a report. */
const EXCERPT_LENGTH = 200;
const excerpt = (text: string): string => (text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH)}…` : text);

const STRING_OR_NON_FINITE = /"[^"\\]*(?:\\.[^"\\]*)*"|([-+]?)(nan|inf(?:inity)?)\b/gi;
const NAN_MARK = '\0NaN';

/** JSON, and the bare NaN and Infinity that Python, C and Octave write. Undefined for anything else. */
function parseLeniently(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    try {
      const repaired = line.replace(STRING_OR_NON_FINITE, (token, sign?: string, word?: string) => {
        if (word === undefined) return token;
        return /nan/i.test(word) ? JSON.stringify(NAN_MARK) : `${sign === '-' ? '-' : ''}1e999`;
      });
      return JSON.parse(repaired, (_, value: unknown) => (value === NAN_MARK ? NaN : value));
    } catch {
      return undefined;
    }
  }
}

/** Whether the text holds what was surely meant as the answer to request `id`. */
export const resemblesResponse = (text: string, id: number): boolean =>
  /"(result|error)"\s*:/.test(text) && new RegExp(`"id"\\s*:\\s*${id}\\b`).test(text);

/** The port's own request, if the line is one. */
export function readEvaluate(line: string): { id: unknown; params: unknown } | undefined {
  if (!line.includes('"evaluate"')) return undefined;
  const { method, id, params } = (parseLeniently(line) ?? {}) as Record<string, unknown>;
  return method === 'evaluate' && id !== undefined ? { id, params } : undefined;
}

/** Undefined if the line is no response, and so belongs to the log. */
export function readReply(text: string, id: number): Reply | undefined {
  const line = text.trim();
  if (!line.startsWith('{')) return undefined;
  const message = parseLeniently(line) as Record<string, unknown> | undefined;
  if (message === undefined) {
    if (!resemblesResponse(line, id)) return undefined;
    return { type: 'broken', cause: `sent a response that is not one line of valid JSON: ${excerpt(line)}` };
  }

  const failed = message.error !== undefined && message.error !== null;
  const answered = failed || 'result' in message;
  if ('method' in message || !('jsonrpc' in message || (answered && message.id === id))) return undefined;
  // JSON-RPC has a server answer with a null id when it could not read the request.
  if (message.id !== id && !(failed && message.id === null)) {
    const given = 'id' in message ? `the wrong id, ${excerpt(JSON.stringify(message.id))}` : 'no id';
    return { type: 'broken', cause: `answered request ${id} with ${given}` };
  }
  if (!answered)
    return { type: 'broken', cause: `sent a response with neither "result" nor "error": ${excerpt(line)}` };
  if (!failed) return { type: 'result', result: message.result };
  const { code, message: stated } = message.error as Record<string, unknown>;
  return { type: 'error', code, message: typeof stated === 'string' ? stated : JSON.stringify(message.error) };
}
