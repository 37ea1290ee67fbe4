// The peak resident memory of a whole process, runtime and data included, as Linux records it. Elsewhere it is 0.
import { readFileSync, writeFileSync } from 'node:fs';

const IS_LINUX = process.platform === 'linux';

export function resetPeakMemory(pid) {
  if (IS_LINUX) writeFileSync(`/proc/${pid}/clear_refs`, '5');
}

export function peakMemory(pid) {
  return IS_LINUX ? 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) : 0;
}
