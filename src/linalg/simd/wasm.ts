// Just enough of WebAssembly's binary format (core specification 2.0, chapter 5) to write a numerical loop in place.
// An expression is its bytes, so instructions nest as they do in the text format.

export type Code = readonly number[];

/** LEB128. The signed form keeps the top bit of its last byte clear, and serves for both, as nothing here is negative. */
const integer = (n: number): Code => (n < 64 ? [n] : [(n & 127) | 128, ...integer(n >> 7)]);
const sized = (bytes: Code): Code => [...integer(bytes.length), ...bytes];
const list = (items: readonly Code[]): Code => [...integer(items.length), ...items.flat()];
const name = (text: string): Code => sized([...text].map((letter) => letter.charCodeAt(0)));
const section = (id: number, ...items: Code[]): Code => [id, ...sized(list(items))];

const instruction =
  (...opcode: number[]) =>
  (...operands: Code[]): Code => [...operands.flat(), ...opcode];
/** Addresses are in bytes, and aligned for one double. */
const access = (opcode: number, offset: number, ...lane: number[]) =>
  instruction(0xfd, opcode, 3, ...integer(offset), ...lane);

export const get = (local: number): Code => [0x20, ...integer(local)];
export const set = (local: number, value: Code): Code => [...value, 0x21, ...integer(local)];

export const advance = (local: number, step: Code): Code => set(local, i32.add(get(local), step));

/** Runs the body unless the integer is 0. */
export const when = (integer: Code, body: Code): Code => [...integer, 0x04, 0x40, ...body, 0x0b];

/** 0, 1, …, to unroll a loop with. */
export const upTo = (count: number): number[] => [...Array(count).keys()];

/** Runs the body, and again until the counter has been counted down to 0. */
export function repeat(counter: number, ...body: Code[]): Code {
  const [loop, branchIf, end] = [[0x03, 0x40], [0x0d, 0], [0x0b]];
  return [loop, ...body, set(counter, i32.sub(get(counter), i32.const(1))), get(counter), branchIf, end].flat();
}

export const i32 = {
  const: (n: number): Code => [0x41, ...integer(n)],
  load: (address: Code, offset = 0): Code => [...address, 0x28, 2, ...integer(offset)],
  add: instruction(0x6a),
  sub: instruction(0x6b),
  mul: instruction(0x6c),
};

/** A pair of doubles. */
export const f64x2 = {
  zero: instruction(0xfd, 0x0c, ...Array<number>(16).fill(0))(),
  add: instruction(0xfd, 0xf0, 0x01),
  mul: instruction(0xfd, 0xf2, 0x01),
  load: (address: Code, offset = 0): Code => access(0x00, offset)(address),
  /** One double, into both halves. */
  loadTwice: (address: Code, offset = 0): Code => access(0x0a, offset)(address),
  store: (address: Code, offset: number, pair: Code): Code => access(0x0b, offset)(address, pair),
  storeHalf: (address: Code, offset: number, pair: Code, half = 0): Code => access(0x5b, offset, half)(address, pair),
};

/** A function. Its locals are numbered in this order, and its parameters are integers. */
export interface Source {
  readonly parameters: number;
  readonly integers: number;
  readonly pairs: number;
  readonly body: Code;
}

/** The part of the standard interface that is used, which TypeScript declares only for browsers. */
declare const WebAssembly: {
  Memory: new (pages: { initial: number; maximum: number }) => Memory;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: { run: Routine } };
};

export interface Memory {
  readonly buffer: ArrayBuffer;
}
export type Routine = (...parameters: number[]) => void;

/** It never grows: that would detach a buffer, after which V8 checks every typed array in the process for it. */
export function createMemory(bytes: number): Memory {
  const pages = Math.ceil(bytes / 2 ** 16);
  return new WebAssembly.Memory({ initial: pages, maximum: pages });
}

export function compile(memory: Memory, { parameters, integers, pairs, body }: Source): Routine {
  const [I32, V128] = [0x7f, 0x7b];
  const locals = list([
    [...integer(integers), I32],
    [...integer(pairs), V128],
  ]);
  const bytes = [
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0], // "\0asm", version 1
    section(1, [0x60, ...sized(Array<number>(parameters).fill(I32)), 0]), // one type of function, with no result
    section(2, [...name('host'), ...name('memory'), 2, 0, 0]), // an imported memory of any size
    section(3, [0]), // one function, of that type
    section(7, [...name('run'), 0, 0]), // which is exported
    section(10, sized([...locals, ...body, 0x0b])),
  ];
  return new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(bytes.flat())), { host: { memory } }).exports
    .run;
}
