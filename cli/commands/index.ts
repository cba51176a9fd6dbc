import { auditCommand, listCommand, mergeCommand, replayCommand, verifyCommand } from './checker.ts';
import { initCommand } from './init.ts';
import { certifyCommand, compareCommand, experimentCommand, falsifyCommand, solveCommand } from './tools.ts';

const CHECKER = [verifyCommand, auditCommand, replayCommand, mergeCommand, listCommand];
const TOOLS = [certifyCommand, solveCommand, compareCommand, falsifyCommand, experimentCommand];
export const COMMANDS = [...CHECKER, ...TOOLS, initCommand];
