// A port for tests. It answers `dimension` with n, and misbehaves in the way that the manifold's kind names.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';

const write = (text) => new Promise((resolve) => process.stdout.write(text, resolve));
const response = (id, result) => JSON.stringify({ jsonrpc: '2.0', id, result });
const raw = (id, body) => write(`{"jsonrpc":"2.0","id":${id},${body}}\n`);

const HABITS = {
  sphere: (id, n) => write(`${response(id, n)}\n`),
  chatty: (id, n) => write(`banner\r\n\r\n{"level":"info"}\r\n{not json\r\n${response(id, n)}\r\n`),
  async dribbling(id) {
    for (const byte of new globalThis.TextEncoder().encode(`${response(id, 'é')}\n`)) await write(Uint8Array.of(byte));
  },
  flooding: (id, n) => process.stderr.write(`${'noise\n'.repeat(1e6)}last words\n`, () => HABITS.sphere(id, n)),
  'non-finite': (id) => raw(id, '"result":[NaN,-Infinity,Infinity,inf,null,"NaN"]'),
  unsupported: (id) => raw(id, '"error":{"code":-32601,"message":"not here"}'),
  failing: (id) => raw(id, '"error":{"code":-32000,"message":"singular matrix"}'),
  crashing: () => process.stderr.write('out of luck\n', () => process.exit(3)),
  killed: () => process.kill(process.pid, 'SIGKILL'),
  hanging: () => undefined,
  'wrong-id': (id, n) => HABITS.sphere(id + 7, n),
  empty: (id) => raw(id, '"answer":1'),
  garbled: (id) => raw(id, '"result":[1 2]'),
  unterminated: (id, n) => write(response(id, n)),
  glued: (id, n) => write(`working...${response(id, n)}\n`),
  async endless() {
    for (;;) await write('x'.repeat(1e5));
  },
  breeding(id) {
    const child = spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)'], { stdio: 'inherit' });
    return HABITS.sphere(id, [process.pid, child.pid]);
  },
};

const timeouts = process.argv[2] && { request: Number(process.argv[2]) };

createInterface({ input: process.stdin }).on('line', (line) => {
  const { id, method, params } = JSON.parse(line);
  if (method === 'describe') HABITS.sphere(id, { protocol: 1, name: 'unruly', manifolds: [], steps: [], timeouts });
  else HABITS[params.manifold.kind](id, params.manifold.n);
});
