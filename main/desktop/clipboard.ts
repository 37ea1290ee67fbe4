import { ClipboardItem, clipboard } from 'electron';

interface Content {
  text: string;
  html?: string;
}

/** Current Electron takes items, as browsers do. Electron 25 has no such class, and takes the content as it is. */
export async function writeClipboard({ text, html }: Content): Promise<void> {
  if (html === undefined) return clipboard.writeText(text);
  if (ClipboardItem) return clipboard.write([new ClipboardItem({ 'text/plain': text, 'text/html': html })]);
  (clipboard as unknown as { write(content: Content): void }).write({ text, html });
}
