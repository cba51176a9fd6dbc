import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { snapshotPath, SNAPSHOTS } from './snapshots.ts';

const ADVICE = 'A line that is lost or changed may break users. If this only adds, run npm run snapshots';

test.each(Object.keys(SNAPSHOTS))('the public surface is as %s records it', (name) => {
  expect(SNAPSHOTS[name](), ADVICE).toBe(readFileSync(snapshotPath(name), 'utf8'));
});
