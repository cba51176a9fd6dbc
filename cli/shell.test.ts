import { execSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shellWord, windowsWord } from './shell.ts';

const word = fc.string({ unit: fc.constantFrom(...'ab "\'\\%^&|<>()$`!=é'), maxLength: 8 });
const words = fc.array(word, { minLength: 1, maxLength: 4 });

/** An imitation of cmd.exe's prompt, where the variables a, b and ab are set. */
function throughCmd(line) {
  let [passed, isQuoted] = ['', false];
  const expanded = line.replace(/%(a|b|ab)%/g, 'EXPANDED');
  for (let k = 0; k < expanded.length; k++) {
    if (expanded[k] === '"') isQuoted = !isQuoted;
    if (!isQuoted && '&|<>()'.includes(expanded[k])) throw new Error(`cmd.exe acts on ${expanded[k]}`);
    passed += expanded[!isQuoted && expanded[k] === '^' ? ++k : k];
  }
  return passed;
}

/** An imitation of the C runtime's splitting into arguments. */
function argumentsOf(line) {
  const found = [''];
  for (let k = 0, isQuoted = false; k < line.length; k++) {
    const slashes = /^\\*(?=")/.exec(line.slice(k))?.[0].length;
    let text = line[k];
    if (slashes !== undefined) {
      k += slashes;
      text = '\\'.repeat(slashes >> 1);
      if (slashes % 2 === 1) text += '"';
      else if (isQuoted && line[k + 1] === '"') text += line[++k];
      else isQuoted = !isQuoted;
    }
    if (text === ' ' && !isQuoted) found.push('');
    else found[found.length - 1] += text;
  }
  return found;
}

test('any words reach a program through cmd.exe as they were', () => {
  const property = fc.property(words, (given) => {
    expect(argumentsOf(throughCmd(given.map(windowsWord).join(' ')))).toEqual(given);
  });
  fc.assert(property, { seed: 1, numRuns: 2000, examples: [[['%a%', 'C:\\a b\\', 'python "C:\\R&D\\port.py"']]] });
});

test('and through a POSIX shell', () => {
  const given = fc.sample(word, { seed: 1, numRuns: 500 });
  expect(String(execSync(`printf '%s\\n' ${given.map(shellWord).join(' ')}`)).split('\n')).toEqual([...given, '']);
});
