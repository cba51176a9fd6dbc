import type { Evidence, Witness } from './evidence.ts';
import type { Ray } from './points/ray.ts';
import type { Singularity } from './points/singularity.ts';
import type { Case } from './runs/case.ts';
import type { RunHistory } from './runs/history.ts';

/** One assumption of Obara, Okuno and Takeda (arXiv:2501.15419), and how it is measured on each kind of input. */
export interface Assumption {
  /** Where the paper states it. */
  readonly source: string;
  readonly statement: string;
  inRun(run: RunHistory): Evidence | undefined;
  /** A case shows more than its run does. These are measured in turn, until one is violated. Default: `inRun`. */
  inCase?(measured: Case): Iterable<Evidence | undefined>;
  alongRay?(ray: Ray): Witness | undefined;
  beside?(singularity: Singularity): Witness | undefined;
}
