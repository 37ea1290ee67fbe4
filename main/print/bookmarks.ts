/**
 * Adds bookmarks and a title to a printed report. Chromium makes a named destination for each heading that the
 * contents link to; the outline (ISO 32000-1, section 12.3.3) points at those.
 */
import { PDFDict, PDFDocument, PDFHexString, PDFName, type PDFObject, type PDFRef } from 'pdf-lib';

interface Bookmark {
  title: string;
  destination: PDFObject;
  children: Bookmark[];
}

/** A report's text is escaped, so these match only its own tags. */
const HEADING = /<h([23]) id="([\w-]+)">([^<]*)</g;
const TITLE = /<title>([^<]*)</;

const unescaped = (html: string) =>
  html.replace(/&#(\d+);/g, (_, code) => String.fromCodePoint(Number(code)));

function bookmarksOf(html: string, destinations: PDFDict | undefined): Bookmark[] {
  const top: Bookmark[] = [];
  for (const [, level, id, text] of html.matchAll(HEADING)) {
    const destination = destinations?.get(PDFName.of(id));
    const siblings = level === '3' && top.length > 0 ? top.at(-1)!.children : top;
    if (destination) siblings.push({ title: unescaped(text), destination, children: [] });
  }
  return top;
}

/** Writes the bookmarks as a linked list, and gives the entries by which their parent refers to them. */
function link(document: PDFDocument, bookmarks: Bookmark[], parent: PDFRef) {
  const { context } = document;
  const references = bookmarks.map(() => context.nextRef());
  bookmarks.forEach(({ title, destination, children }, at) => {
    const neighbours = { Parent: parent, Prev: references[at - 1], Next: references[at + 1] };
    const item = { Title: PDFHexString.fromText(title), Dest: destination, ...neighbours };
    context.assign(
      references[at],
      context.obj({ ...item, ...(children.length > 0 && link(document, children, references[at])) }),
    );
  });
  return {
    First: references[0],
    Last: references.at(-1),
    Count: bookmarks.flatMap((bookmark) => [bookmark, ...bookmark.children]).length,
  };
}

export async function withBookmarks(pdf: Uint8Array, html: string): Promise<Uint8Array> {
  const document = await PDFDocument.load(pdf, { updateMetadata: false });
  const { catalog, context } = document;
  document.setTitle(unescaped(TITLE.exec(html)?.[1] ?? ''));
  document.setCreator('Ogive');
  const bookmarks = bookmarksOf(html, catalog.lookupMaybe(PDFName.of('Dests'), PDFDict));
  if (bookmarks.length > 0) {
    const root = context.nextRef();
    context.assign(root, context.obj({ Type: 'Outlines', ...link(document, bookmarks, root) }));
    catalog.set(PDFName.of('Outlines'), root);
  }
  return document.save();
}
