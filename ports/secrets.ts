// What a port's command may hold that no report or log should: the values of its variables, and its credentials.
import { existsSync } from 'node:fs';
import { delimiter } from 'node:path';

const SECRET_NAME = String.raw`(?:key|token|secret|pass|passw(?:or)?d|passphrase|pwd|auth|credential|licen[sc]e)s?`;
const WORD = String.raw`(?:"(?:[^"\\]|\\.)*"|'[^']*'|\$\([^)]*\)|\\.|[^\s;&|"'()<>\\])+`;
/** After these, the next word gives a variable its value. */
const SETTER = String.raw`(?:\b(?:env|export|set)|\s-e|--env)\s+`;

/** Each has a group `value`, and a group `name` if the command gives it one. The first to find a value decides. */
const PATTERNS = [
  // `env "KEY=two words"`, and `"--token=two words"`
  new RegExp(String.raw`(?<=${SETTER}(["']))(?<name>\w+)=(?<value>.+?)(?=\1)`, 'gd'),
  new RegExp(String.raw`(?<=(["'])--?)(?<name>[\w-]*${SECRET_NAME})=(?<value>.+?)(?=\1)`, 'gdi'),
  // `KEY=value` anywhere, and `key=value` where a shell takes it for a variable
  new RegExp(String.raw`(?<=^|[\s;&|("'=]|\$env:)(?<name>[A-Z_][A-Z\d_]*)=(?<value>${WORD})`, 'gd'),
  new RegExp(String.raw`\b(?<name>\w+)=(?<=(?:^\s*|${SETTER})(?:\w+=\S*\s+)*\w+=)(?<value>${WORD})`, 'gd'),
  // `--token=value` and `?token=value`, then `--token value`
  new RegExp(String.raw`(?<![\w-])(?<name>[\w-]*${SECRET_NAME})=(?<value>${WORD})`, 'gdi'),
  new RegExp(String.raw`(?<=\s)(?<name>-[\w-]*${SECRET_NAME})\s+(?!-)(?<value>${WORD})`, 'gdi'),
  /(?<=:\/\/)(?<value>[^\s/@"']+)@/dg,
  /\bBearer\s+(?<value>[^\s"']+)/dg,
];

const REFERENCE = /^(?:\$(\w+)|\$\{(\w+)(?::\?)?\}|%(\w+)%)$/;
/** Shorter values occur in every line by chance. */
const SHORTEST_MASKED = 4;

const unquoted = (word: string): string =>
  word.replace(/"((?:[^"\\]|\\.)*)"|'([^']*)'/g, (_, double?: string, single?: string) => double ?? single ?? '');

const isPath = (part: string): boolean => part === '' || /^(~|\$\w+|\$\{\w+\})(\/|$)/.test(part) || existsSync(part);

/** A small number, a switch or a path. A replay needs these, and they give nothing away. */
const isSetting = (name: string, value: string): boolean =>
  value.split(delimiter).every(isPath) ||
  (name !== '' &&
    !new RegExp(`${SECRET_NAME}$`, 'i').test(name) &&
    /^(-?\d{1,4}(\.\d+)?(e[-+]?\d+)?|true|false|on|off|yes|no)$/i.test(value));

interface Secret {
  readonly name: string;
  readonly value: string;
  /** Where the command spells it out, if it does. */
  readonly span?: readonly [number, number];
}

function secretsIn(command: string): Secret[] {
  const secrets: Secret[] = [];
  const begun = new Set<number>();
  for (const match of PATTERNS.flatMap((pattern) => [...command.matchAll(pattern)])) {
    const { name = '', value: word } = match.groups as { name?: string; value: string };
    const span = match.indices?.groups?.value as [number, number];
    // Before a bracket it is a call, in code that is given to an interpreter.
    if (begun.has(span[0]) || command[span[1]] === '(') continue;
    begun.add(span[0]);
    const text = unquoted(word);
    // Within single quotes a dollar is only a dollar.
    const variable = word.startsWith("'") ? undefined : REFERENCE.exec(text)?.slice(1).find(Boolean);
    const value = variable === undefined ? text : (process.env[variable] ?? '');
    const isSpelt = variable === undefined && !/^"?\$\([^)]*\)"?$/.test(word);
    if (word.startsWith("'$") || !isSetting(name, value))
      secrets.push({ name, value, span: isSpelt ? span : undefined });
  }
  return secrets;
}

/** The command with a variable in place of each secret. It runs as before where they are set, and a POSIX shell insists. */
export function withoutSecrets(command: string, platform: string = process.platform): string {
  const spelt = secretsIn(command).flatMap(({ name, span }) => (span ? [{ name, from: span[0], to: span[1] }] : []));
  let [shown, done] = ['', 0];
  for (const { name, from, to } of spelt.sort((a, b) => a.from - b.from)) {
    if (from >= done) {
      const variable = /^\w+$/.test(name)
        ? name
        : name.replace(/^-+/, '').replaceAll('-', '_').toUpperCase() || 'LOGIN';
      shown += command.slice(done, from) + (platform === 'win32' ? `%${variable}%` : `\${${variable}:?}`);
      done = to;
    }
  }
  return shown + command.slice(done);
}

/** Puts `***` for the command's secrets in what the port, or its shell, has said. */
export function maskFor(command: string): (text: string) => string {
  const forms = secretsIn(command)
    .flatMap(({ name, value }) => (name === '' ? [value, value.slice(value.indexOf(':') + 1)] : [value]))
    .flatMap((value) => [value, value.replace(/\\(.)/g, '$1'), JSON.stringify(value).slice(1, -1)])
    .filter(({ length }) => length >= SHORTEST_MASKED);
  const longestFirst = [...new Set(forms)].sort((a, b) => b.length - a.length);
  return (text) => longestFirst.reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
}
