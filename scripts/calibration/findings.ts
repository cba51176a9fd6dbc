// Whether one fault gives one finding, two give two, and hints name the true cause.
import type { Finding } from '../../properties/findings/group.ts';
import { verify } from '../../properties/runner/verify.ts';
import { builtIn } from '../../properties/subject/built-in.ts';
import { METHOD_NAMES, type Subject } from '../../properties/subject/subject.ts';
import type { Fault } from './faulty/fault.ts';
