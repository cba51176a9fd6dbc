import { auditCommand, listCommand, mergeCommand, replayCommand, verifyCommand } from './checker.ts';
import { initCommand } from './init.ts';
import { certifyCommand, experimentCommand, falsifyCommand, solveCommand } from './tools.ts';

const CHECKER = [verifyCommand, auditCommand, replayCommand, mergeCommand, listCommand];
export const COMMANDS = [...CHECKER, certifyCommand, solveCommand, falsifyCommand, experimentCommand, initCommand];
