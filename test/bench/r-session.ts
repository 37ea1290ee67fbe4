import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { peakMemory, resetPeakMemory } from './memory';

/** R, with this many threads for its linear algebra, holding the columns as the data frame `d`, bit for bit. */
export async function startR(columns, setup = '', threads = 1) {
  const folder = mkdtempSync(join(tmpdir(), 'ogive-bench-'));
  const env = { ...process.env, OPENBLAS_NUM_THREADS: String(threads), OMP_NUM_THREADS: String(threads) };
  const child = spawn('R', ['--vanilla', '--no-echo'], {
    cwd: folder,
    env,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  child.once('exit', () => rmSync(folder, { recursive: true }));
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();

  async function ask(code) {
    child.stdin.write(`${code}\n`);
    for (;;) {
      const { value, done } = await lines.next();
      if (done)
        throw new Error('R stopped. The benchmark needs the Debian packages named in docs/performance.md.');
      if (value.startsWith('@')) return value.slice(1).trim().split(/\s+/).map(Number);
    }
  }

  const reads = Object.entries(columns).map(([name, values], j) => {
    writeFileSync(join(folder, `${j}.bin`), Float64Array.from(values));
    return `\`${name}\` = readBin("${j}.bin", "double", ${values.length})`;
  });
  await ask(`d <- data.frame(${reads.join(',\n')})\nsuppressMessages({${setup}})\ncat("\\n@ 0\\n")`);
  return {
    async time(code) {
      await ask('.answer <- NULL; invisible(gc()); cat("\\n@ 0\\n")');
      resetPeakMemory(child.pid);
      const [time, ...answer] = await ask(
        `.start <- Sys.time(); .answer <- suppressWarnings({${code}}); .took <- as.numeric(Sys.time() - .start, units = "secs")\n` +
          'cat("\\n@", sprintf("%.17g", c(.took, as.numeric(.answer))), "\\n")',
      );
      return { time, answer, memory: peakMemory(child.pid) };
    },
    close() {
      child.stdin.end();
    },
  };
}
