// Files that NumPy, SciPy and Octave themselves write, read back and then damaged.
import { execSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { OCTAVE, python } from '../../../ports/testing/programs.ts';
import { InputError } from '../../../src/formats/input-error.ts';
import { denseMatrix, describeData } from '../../../src/formats/matrix.ts';
import { withMatrixFiles } from '../matrix-file.ts';
import { readPointFile } from '../problem-file.ts';

const FROM_PYTHON = `
import numpy as np, scipy.io as io, scipy.sparse as sp
A = np.array([[1., 0, 3], [0, 5, 6]])
S = np.array([[1., 2, 0], [2, 0, -3], [0, -3, 4]])
K = np.tril(S, -1) - np.tril(S, -1).T
for kind in 'f8 f4 f2 i1 u1 i2 u2 i4 u4 i8 u8'.split():
    np.save(f'dense-{kind}', A.astype(kind))
    if kind != 'f2': io.savemat(f'dense-{kind}.mat', {'A': A.astype(kind), 'note': 'text'})
np.save('dense-fortran', np.asfortranarray(A))
np.savez('dense-stored', A=A)
np.savez_compressed('dense-packed', A)
io.savemat('dense-packed.mat', {'A': A}, do_compression=True)
io.savemat('dense-4.mat', {'note': 'text', 'A': A}, format='4')
io.mmwrite('dense', A)
for kind in ['csr', 'csc', 'coo']: sp.save_npz(f'sparse-{kind}', sp.coo_matrix(A).asformat(kind))
io.savemat('sparse-4.mat', {'A': sp.csc_matrix(A)}, format='4')
io.savemat('sparse-struct.mat', {'Problem': {'title': 'text', 'A': sp.csc_matrix(A)}})
io.mmwrite('sparse', sp.coo_matrix(A), comment='a comment')
for name, M in [('symmetric', S), ('skew', K)]:
    io.mmwrite(f'{name}-array', M)
    io.mmwrite(f'{name}-coordinate', sp.coo_matrix(M))
io.mmwrite('pattern', sp.coo_matrix(A), field='pattern')
np.save('pattern', A != 0)
io.savemat('pattern.mat', {'A': sp.csc_matrix(A != 0)})
np.save('list', np.stack([A, 2 * A]))
np.save('list-fortran', np.asfortranarray(np.stack([A, 2 * A])))
np.savez('point', x=A, y=[7.], cost=1 + 2j)
np.save('bad-complex', A + 1j)
np.save('bad-nan', A * np.nan)
np.save('bad-object', np.array([{}], dtype=object))
np.save('bad-record', np.zeros(2, dtype=[('a', 'f8')]))
sp.save_npz('bad-dia', sp.eye(2))
twice = sp.coo_matrix(([True] * 5, ([0, 0, 0, 1, 1], [0, 0, 2, 1, 2])))
sp.save_npz('pattern-twice', twice)
# As SciPy saves an array with one index, from version 1.13.
np.savez('vector-csr', format=b'csr', shape=[3], data=[4., 5], indices=[0, 2], indptr=[0, 2])
np.savez('vector-coo', format=b'coo', shape=[3], data=[4., 5], coords=[[0, 2]])
np.savez('bad-cube', format=b'coo', shape=[2, 2, 2], data=[4.], coords=[[0], [1], [1]])
wide = np.zeros((5001, 5000), bool)
np.savez_compressed('wide', small=A, wide=wide)
io.savemat('wide.mat', {'small': A, 'wide': wide}, do_compression=True)
np.savez_compressed('bad-huge', A=np.zeros(2**28 + 1, 'u1'))
`;

const FROM_OCTAVE = `
A = [1 0 3; 0 5 6]; S = sparse(A); L = cat(3, A, 2 * A); C = {A, 2 * S}; P = S != 0; x = A; y = 7; Z = S * i; R = {A, A'};
for version = '467'
  save(['-v' version], ['dense-octave-' version '.mat'], 'A');
  save(['-v' version], ['sparse-octave-' version '.mat'], 'S');
end
save -v7 list.mat L; save -v7 list-cell.mat C; save -text list.txt L; save -v7 pattern-octave.mat P;
save -v7 point.mat x y; save -v7 bad-complex.mat Z; save -v7 bad-ragged.mat R;
`;

let folder;
beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), 'riptrm-'));
  execSync(python(), { cwd: folder, input: FROM_PYTHON });
  execSync(OCTAVE, { cwd: folder, input: FROM_OCTAVE });
  return () => rmSync(folder, { recursive: true });
});

const named = (prefix) => readdirSync(folder).filter((name) => name.startsWith(prefix));
const read = (name, layout) => withMatrixFiles(join(folder, name), ({ own }) => own(layout));

test.each([
  ['dense', 30, /^2 × 3$/, [1, 0, 3, 0, 5, 6]],
  ['sparse', 9, /^sparse 2 × 3$/, [1, 0, 3, 0, 5, 6]],
  ['symmetric', 2, /3 × 3$/, [1, 2, 0, 2, 0, -3, 0, -3, 4]],
  ['skew', 2, /3 × 3$/, [0, -2, 0, 2, 0, 3, 0, -3, 0]],
  ['vector', 2, /^sparse 3 × 1$/, [4, 0, 5]],
  ['pattern', 5, /2 × 3$/, [1, 0, 1, 0, 1, 1]],
  ['list', 5, /^2 matrices of 2 × 3$/, [1, 0, 3, 0, 5, 6, 2, 0, 6, 0, 10, 12]],
])('every %s file gives what was saved', (prefix, count, shape, entries) => {
  for (const name of named(prefix)) {
    const data = read(name);
    expect(describeData(data), name).toMatch(shape);
    expect(
      [...denseMatrix(data, name).entries].map((entry) => entry + 0),
      name,
    ).toEqual(entries);
  }
  expect(named(prefix)).toHaveLength(count);
});

test.each(['point.npz', 'point.mat'])('%s is a point with its multipliers, or a choice of variables', (name) => {
  const shape = { manifold: { kind: 'oblique', n: 2, p: 3 }, constraintCount: 1 };
  expect(readPointFile(join(folder, name), shape)).toEqual({ x: [1, 0, 3, 0, 5, 6], y: [7] });
  expect(() => read(name)).toThrow(/it holds "x", "y".*"variable": "x"/);
  expect([...read(name, { variable: 'y' }).entries]).toEqual([7]);
});

test.each([
  ['bad-complex.npy', 'it is complex'],
  ['bad-complex.mat', '"Z" is complex'],
  ['bad-nan.npy', 'it holds NaN'],
  ['bad-object.npy', 'has the type "|O"'],
  ['bad-record.npy', 'has the type "record"'],
  ['bad-dia.npz', 'save it after tocsr()'],
  ['bad-cube.npz', 'is sparse with 3 indices'],
  ['bad-huge.npz', 'unpacked, is larger than the limit'],
  ['bad-ragged.mat', 'number 2 is not 2 × 3'],
])('%s is refused', (name, cause) => expect(() => read(name)).toThrow(cause));

test.each(['wide.npz', 'wide.mat'])('%s is refused from its header, before the rest is unpacked', (name) => {
  // Unpacking would meet this damage first.
  const bytes = readFileSync(join(folder, name));
  writeFileSync(join(folder, 'spoilt'), bytes.fill(0xff, bytes.length - 5000, bytes.length - 1000));
  expect(() => read('spoilt', { variable: 'wide' })).toThrow('"wide" has more than the limit of 25,000,000 entries');
  expect(describeData(read('spoilt', { variable: 'small' }))).toBe('2 × 3');
});

test('a file that is cut short, or has a byte changed, gives a matrix or a message', () => {
  const names = ['dense-f8.npy', 'dense-f8.mat', 'list-cell.mat', ...named('sparse')];
  for (const name of names) {
    const bytes = readFileSync(join(folder, name));
    for (let at = 1; at < bytes.length; at += 3) {
      for (const damaged of [bytes.subarray(0, at), bytes.with(at, bytes[at] ^ (1 << (at % 8)))]) {
        writeFileSync(join(folder, 'damaged'), damaged);
        try {
          read('damaged');
        } catch (error) {
          expect(error, `${name} at ${at}`).toBeInstanceOf(InputError);
        }
      }
    }
  }
});
