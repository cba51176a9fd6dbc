import type { Command } from 'commander';
import type { AuditFlags } from '../audit/run-audit.ts';
import { reportCommand } from '../reports/flags.ts';
import { accuracyOption } from '../subject-flags.ts';

export const auditCommand = (): Command =>
  reportCommand('audit', 'check a recorded run, step by step', 'riptrm audit run.jsonl --accuracy 1e-8')
    .argument('<trace>', 'a file in the format riptrm-trace/1')
    .addOption(accuracyOption())
    .option('--assumptions', "also say which of the paper's assumptions the run appears to violate")
    .action(async (path: string, flags: AuditFlags) => (await import('../audit/run-audit.ts')).runAudit(path, flags));
