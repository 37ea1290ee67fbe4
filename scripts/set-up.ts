/** Makes Electron ready to run. With --tests, also the virtual display, PDF reader and font that the tests use. */
import { setUpElectron } from '../main/runtime/electron';
import { ensureEastAsianFont, ensurePrograms } from '../main/runtime/system';
import { Refusal } from '../shared/refusal';

try {
  setUpElectron();
  if (process.argv.includes('--tests')) {
    ensurePrograms({ Xvfb: 'xvfb', pdftotext: 'poppler-utils' });
    ensureEastAsianFont();
  }
} catch (error) {
  if (!(error instanceof Refusal)) throw error;
  console.error(error.message);
  process.exit(2);
}
