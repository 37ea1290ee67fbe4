/** Makes Electron ready to run. With --tests, also the virtual display and the PDF reader that the tests use. */
import { setUpElectron } from '../main/runtime/electron';
import { ensurePrograms } from '../main/runtime/system';
import { Refusal } from '../shared/refusal';

try {
  setUpElectron();
  if (process.argv.includes('--tests')) ensurePrograms({ Xvfb: 'xvfb', pdftotext: 'poppler-utils' });
} catch (error) {
  if (!(error instanceof Refusal)) throw error;
  console.error(error.message);
  process.exit(2);
}
