/** Where this copy of Ogive keeps its parts, whether it runs from source, from a build or from a package. */
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { version } from '../package.json';

export const VERSION: string = version;

function rootAbove(folder: string): string {
  const isRoot = existsSync(join(folder, 'package.json')) || dirname(folder) === folder;
  return isRoot ? folder : rootAbove(dirname(folder));
}

export const ROOT = rootAbove(__dirname);

export const assetPath = (...parts: string[]): string => join(ROOT, 'assets', ...parts);
export const builtPath = (...parts: string[]): string => join(ROOT, 'out', ...parts);
