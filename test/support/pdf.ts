// Reads PDFs with PDF.js, which had no part in writing them.
import { extractText, getDocumentProxy } from 'unpdf';

const open = (bytes) => getDocumentProxy(new Uint8Array(bytes), { verbosity: 0 });

/** The text of every page. */
export async function pdfText(bytes) {
  return (await extractText(await open(bytes))).text.join('\n');
}

/** The outline in reading order, as `{ title, depth, page }` with pages from 1. */
export async function pdfBookmarks(bytes) {
  const document = await open(bytes);
  const flatten = (items, depth) =>
    items.flatMap((item) => [{ ...item, depth }, ...flatten(item.items, depth + 1)]);
  return Promise.all(
    flatten((await document.getOutline()) ?? [], 0).map(async ({ title, depth, dest }) => ({
      title,
      depth,
      page: 1 + (await document.getPageIndex(dest[0])),
    })),
  );
}
