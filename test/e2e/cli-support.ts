// Runs the built command line, and reads the PDFs that it and the window write.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { PDFDict, PDFDocument, PDFName } from 'pdf-lib';
import { expect } from 'vitest';
import { builtPath } from '../../main/installation';

export const CLI = builtPath('main', 'cli.js');
export const NO_DISPLAY = { DISPLAY: undefined, WAYLAND_DISPLAY: undefined };

export async function execute(program, words, { env, cwd } = {}) {
  const child = spawn(program, words, { cwd, env: { ...process.env, ...NO_DISPLAY, ...env } });
  const [stdout, stderr, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'exit'),
  ]);
  return { status, stdout, stderr };
}

export const ogive = (...words) => execute(process.execPath, [CLI, ...words]);

export async function ogiveJson(...words) {
  const { status, stdout, stderr } = await ogive(...words, '--json');
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return JSON.parse(stdout);
}

export const pdfText = (path) => execFileSync('pdftotext', ['-raw', path, '-'], { encoding: 'utf8' });

/** The outline in reading order, as `{ title, depth, page }` with pages from 1. */
export async function pdfBookmarks(path) {
  const document = await PDFDocument.load(readFileSync(path));
  const follow = (item, key) => item?.lookupMaybe(PDFName.of(key), PDFDict);
  const pages = document.getPages().map(({ ref }) => ref);
  function* walk(parent, depth) {
    for (let item = follow(parent, 'First'); item; item = follow(item, 'Next')) {
      const page = pages.indexOf(item.lookup(PDFName.of('Dest')).get(0)) + 1;
      yield { title: item.lookup(PDFName.of('Title')).decodeText(), depth, page };
      yield* walk(item, depth + 1);
    }
  }
  return [...walk(follow(document.catalog, 'Outlines'), 0)];
}
