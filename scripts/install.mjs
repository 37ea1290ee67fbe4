// Installs the locked packages unless they are already here. It runs before any exist, so it is JavaScript, checked by tsc.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

/** @typedef {Record<string, { version: string, optional?: boolean }>} Packages */

/** @type {(path: string) => Packages} */
const packagesIn = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {});

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19) || major === 21 || (major === 22 && minor < 12)) {
  console.error(
    `Ogive's build tools need Node 20.19, or 22.12 or later, and this is ${process.versions.node}. Update Node, and try again.`,
  );
  process.exit(2);
}

const installed = packagesIn('node_modules/.package-lock.json');
const isComplete = Object.entries(packagesIn('package-lock.json')).every(
  ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
);

if (!isComplete) {
  console.error('Installing packages…');
  // No package needs its install script. Development packages are needed even where NODE_ENV says "production".
  const { status } = spawnSync(
    'npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error',
    { shell: true, stdio: 'inherit' },
  );
  process.exit(status ?? 1);
}
