import { spawn, spawnSync, type ChildProcess, type ChildProcessWithoutNullStreams } from 'node:child_process';
import type { Socket } from 'node:net';

const WINDOWS = process.platform === 'win32';

/** A shell command with everything that it starts. */
export interface ProcessGroup {
  readonly child: ChildProcessWithoutNullStreams;
  kill(): void;
}

const living = new Set<ProcessGroup>();
process.on('exit', () => living.forEach((group) => group.kill()));

/** Starts a command that neither keeps this process alive nor outlives it. */
export function startGroup(command: string): ProcessGroup {
  // On matrices this small, BLAS threads only spin, and take the cores from the other copies of the port.
  const env = { OMP_NUM_THREADS: '1', ...process.env };
  const child = spawn(command, { env, shell: true, detached: !WINDOWS, windowsHide: true });
  const { pid } = child;
  const watchdog = WINDOWS || pid === undefined ? undefined : startWatchdog(pid);
  release(child);
  const group: ProcessGroup = {
    child,
    kill() {
      if (!living.delete(group) || pid === undefined) return;
      killTree(pid);
      watchdog?.kill('SIGKILL');
      for (const stream of child.stdio) stream?.destroy();
    },
  };
  living.add(group);
  return group;
}

/**
 * Kills the group when its own input ends, which happens however this process dies. A signal handler could not
 * cover SIGKILL, and would take Ctrl-C away from the program that uses us.
 */
function startWatchdog(pid: number): ChildProcess {
  const watchdog = spawn('/bin/sh', ['-c', `read _; kill -s KILL -- -${pid}`], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  // If it cannot start, `kill` and the exit hook still cover every orderly end.
  watchdog.on('error', () => undefined);
  release(watchdog);
  return watchdog;
}

function release(child: ChildProcess): void {
  child.unref();
  for (const stream of child.stdio) (stream as Socket | null)?.unref();
}

function killTree(pid: number): void {
  if (WINDOWS) {
    spawnSync('taskkill', ['/pid', String(pid), '/t', '/f']);
    return;
  }
  try {
    process.kill(-pid, 'SIGKILL');
  } catch {
    // The whole group has already gone.
  }
}
