// Rewrites the snapshots, and adds the samples that are missing. A stored sample is never written again.
import { existsSync, writeFileSync } from 'node:fs';
import { amongSamples, samplePath, SAMPLES } from './samples.ts';
import { snapshotPath, SNAPSHOTS } from './snapshots.ts';

for (const [name, describe] of Object.entries(SNAPSHOTS)) writeFileSync(snapshotPath(name), describe());

for (const [name, { write }] of Object.entries(SAMPLES)) {
  if (!write || existsSync(samplePath(name))) continue;
  writeFileSync(samplePath(name), await amongSamples(write));
  console.log(`Added ${name}`);
}
