/** Electron as the command line's printer: it turns the report in a private folder into a PDF beside it. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { app } from 'electron';
import { printPdf } from './pdf';
import { PRINT_FILES } from './print-request';

export async function runPrinter(folder: string): Promise<void> {
  app.setPath('userData', folder);
  app.disableHardwareAcceleration();
  app.dock?.hide();
  // Electron would otherwise quit as the hidden window closes, before the file is written.
  app.on('window-all-closed', () => {});
  try {
    await app.whenReady();
    writeFileSync(
      join(folder, PRINT_FILES.pdf),
      await printPdf(readFileSync(join(folder, PRINT_FILES.html), 'utf8')),
    );
    app.exit(0);
  } catch (error) {
    console.error(String(error));
    app.exit(1);
  }
}
