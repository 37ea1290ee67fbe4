// Ogive installed into another project, from a tarball and from a git address.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { findElectron } from '../../main/runtime/electron';
import { ROOT } from '../support/data';
import { scratchFolder } from '../support/scratch';
import { attach } from './support';

const scratch = scratchFolder();
const run = (cwd, program, ...words) =>
  execFileSync(program, words, { cwd, encoding: 'utf8', stdio: 'pipe' });

function tarball() {
  const name = run(ROOT, 'npm', 'pack', '--silent', '--ignore-scripts', '--pack-destination', scratch);
  return join(scratch, name.trim().split('\n').at(-1));
}

/** A repository of the source as it is now, committed or not. */
function gitAddress() {
  const repository = join(scratch, 'repository');
  const files = run(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const file of files)
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(repository, file));
  run(repository, 'git', 'init');
  run(repository, 'git', 'add', '.');
  run(
    repository,
    'git',
    '-c',
    'user.name=Test',
    '-c',
    'user.email=test@example.invalid',
    'commit',
    '-m',
    'Source',
  );
  return `git+${pathToFileURL(repository)}`;
}

/** `ogive` takes no switches for Electron, so a stand-in for Electron adds them. */
function runtimeWith(project, switches) {
  const runtime = join(project, 'runtime');
  mkdirSync(runtime);
  const words = [findElectron(), ...switches].map((word) => `'${word}'`).join(' ');
  writeFileSync(join(runtime, 'electron'), `#!/bin/sh\nexec ${words} "$@"\n`, { mode: 0o755 });
  return runtime;
}

describe.skipIf(process.platform !== 'linux')('installed elsewhere', () => {
  test.for([tarball, gitAddress].map((source) => [source.name, source]))(
    'from a %s, `ogive run` works and `ogive` opens the window',
    async ([name, source]) => {
      const project = join(scratch, name);
      mkdirSync(project);
      writeFileSync(join(project, 'package.json'), '{"private": true}');
      run(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source());
      const ogive = join(project, 'node_modules', '.bin', 'ogive');
      expect(existsSync(join(project, 'node_modules', 'electron', 'install.js'))).toBe(true);

      const study = join(project, 'example.ogive');
      const result = JSON.parse(
        run(project, ogive, 'run', 'compare-groups', '--example', '--json', '--save', study),
      );
      expect(result.analysis).toBe('compare-groups');

      const { page, stop } = await attach(project, (switches) => [
        'env',
        `ELECTRON_OVERRIDE_DIST_PATH=${runtimeWith(project, switches)}`,
        ogive,
        study,
      ]);
      try {
        await page.getByText(result.summary[0]).waitFor();
      } finally {
        await stop();
      }
    },
  );
});
