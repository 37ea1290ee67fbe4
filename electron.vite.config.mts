import { defineConfig } from 'electron-vite';
import type { Plugin } from 'vite';
import { thirdPartyNotices } from './scripts/notices';

/** The oldest runtime that Ogive runs on is Electron 25. */
const NODE = 'node18';
const CHROME = 'chrome114';

/** The window loads each analysis's definition but never its estimators. */
function withoutEstimators(): Plugin {
  const EMPTY = '\0no-estimator';
  return {
    name: 'without-estimators',
    enforce: 'pre',
    resolveId: {
      filter: { id: /^\.\/run$/ },
      handler: (_, importer) => (importer?.includes('/shared/analyses/') ? EMPTY : null),
    },
    load: { filter: { id: /no-estimator$/ }, handler: () => 'export {};' },
  };
}

/** stdlib's special functions bring the package `debug`, which can log their arguments and loads Node's `net`. */
function withoutDebugLog(): Plugin {
  return {
    name: 'without-debug-log',
    enforce: 'pre',
    resolveId: { filter: { id: /^debug$/ }, handler: () => '\0no-debug-log.cjs' },
    load: { filter: { id: /no-debug-log\.cjs$/ }, handler: () => 'module.exports = () => () => {};' },
  };
}

const commonJs = { format: 'cjs', entryFileNames: '[name].js' } as const;

export default defineConfig({
  main: {
    plugins: [withoutDebugLog(), thirdPartyNotices()],
    build: {
      target: NODE,
      externalizeDeps: false,
      rolldownOptions: {
        input: {
          index: 'main/index.ts',
          cli: 'main/cli.ts',
          worker: 'main/jobs/worker.ts',
          thread: 'main/jobs/thread.ts',
        },
        output: { ...commonJs, chunkFileNames: 'chunks/[name]-[hash].js' },
      },
    },
  },
  preload: {
    build: {
      target: NODE,
      externalizeDeps: false,
      rolldownOptions: { input: { index: 'main/preload.ts' }, output: commonJs },
    },
  },
  renderer: {
    root: 'renderer',
    plugins: [withoutEstimators(), thirdPartyNotices()],
    build: {
      target: CHROME,
      minify: true,
      chunkSizeWarningLimit: Infinity,
      rolldownOptions: { input: 'renderer/index.html', checks: { moduleLevelDirective: false } },
    },
  },
});
