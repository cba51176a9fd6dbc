import { Option, type Command } from 'commander';
import { DEFAULT_PORT_LIMITS } from '../ports/limits.ts';
import { positiveNumber, relativeError } from './flags.ts';

/** The flags that say what is being judged. */
export interface SubjectFlags {
  readonly port?: string;
  readonly module?: string;
  readonly define?: string;
  readonly accuracy?: number;
  readonly startTimeout?: number;
  readonly timeout?: number;
  readonly solveTimeout?: number;
  readonly maxLine?: number;
  readonly maxLostTime?: number;
}

export const MEBIBYTE = 2 ** 20;

export const accuracyOption = (): Option =>
  new Option('--accuracy <x>', 'the relative error allowed beyond rounding (default: as declared, or 1e-10)').argParser(
    relativeError,
  );

export function withSubjectFlags(command: Command): Command {
  const { startSeconds, requestSeconds, solveSeconds, lineBytes, lostSeconds } = DEFAULT_PORT_LIMITS;
  const limit = (flag: string, meaning: string, usual: number) =>
    command.option(flag, `${meaning} (default: ${usual})`, positiveNumber);
  command
    .addOption(new Option('--port <command>', 'a program that speaks the port protocol').conflicts('module'))
    .option('--module <file>', 'a TypeScript or JavaScript module whose default export is a Subject')
    .addOption(accuracyOption());
  limit('--start-timeout <seconds>', 'for a port to start and describe itself', startSeconds);
  limit('--timeout <seconds>', "for a port's answer to any request but solve", requestSeconds);
  limit('--solve-timeout <seconds>', "for a port's answer to solve", solveSeconds);
  limit('--max-line <MiB>', 'the longest line that a port may write', lineBytes / MEBIBYTE);
  limit('--max-lost-time <seconds>', "that may be lost to a port's crashes and time-outs", lostSeconds);
  return command;
}
