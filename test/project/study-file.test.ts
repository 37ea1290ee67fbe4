import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { tableOf } from '../../shared/data/table';
import { crc32, jsonEntry, pack, parseEntry, unpack } from '../../shared/project/archive';
import { FORMAT_VERSION, migrate } from '../../shared/project/migrations';
import { newStudy } from '../../shared/project/study';
import { decodeStudy, encodeStudy } from '../../shared/project/study-file';
import { Refusal } from '../../shared/refusal';
import { run, valueAt } from '../support/analysis';
import { ROOT } from '../support/data';
import { levelCell, numberCell } from '../support/edits';
import { formatOneStudy } from './format-1';

const SEEDED = { seed: 1, numRuns: 200 };
const saved = (version) =>
  new Uint8Array(readFileSync(join(ROOT, 'test/fixtures/studies', `format-${version}.ogive`)));
const roundTrip = (study) => decodeStudy(encodeStudy(study, 'test'));

/** The file of format 1 with one JSON entry changed, and the checksums made to fit. */
function altered(name, change) {
  const entries = unpack(saved(1)).entries();
  const value = parseEntry(entries[name]);
  change(value);
  return pack({ ...entries, [name]: jsonEntry(value) }, 1, 'test');
}

describe('studies saved by earlier releases', () => {
  test('a file of every format version is kept, and opens', () => {
    for (let version = 1; version <= FORMAT_VERSION; version++) {
      expect(unpack(saved(version)).version).toBe(version);
      expect(decodeStudy(saved(version)).table.rowCount).toBeGreaterThan(0);
    }
  });

  test('format 1 opens whole, with its results', () => {
    const study = decodeStudy(saved(1));
    expect(study).toMatchObject(formatOneStudy());
    for (const { result } of study.analyses) expect(result.figures.length).toBeGreaterThan(0);
  });

  test('the options of format 1 still run, and give the stored estimate', async () => {
    const { table, analyses } = decodeStudy(saved(1));
    const [, regression] = await Promise.all(
      analyses.map(({ analysis, options }) => run(analysis, table, options)),
    );
    const intercept = (result) => valueAt(result, 'coefficients', 'estimate');
    expect(intercept(regression)).toBeCloseTo(intercept(analyses[1].result), 8);
  });

  test('migrations run in order, from the version of the file', () => {
    const steps = ['a', 'b', 'c'].map((letter) => (text) => text + letter);
    expect([1, 3, 4].map((version) => migrate('', version, steps))).toEqual(['abc', 'c', '']);
  });
});

describe('saving and opening', () => {
  test('gives back any table and title', () => {
    const rows = fc.array(fc.tuple(numberCell, levelCell, fc.double({ noDefaultInfinity: true })), {
      maxLength: 20,
    });
    const property = fc.property(rows, fc.string({ unit: 'grapheme' }), (cells, title) => {
      const [x, y, z] = [0, 1, 2].map((j) => cells.map((row) => row[j]));
      const study = newStudy(title, tableOf({ x, y, z }));
      expect(roundTrip(study)).toEqual(study);
    });
    fc.assert(property, SEEDED);
  });

  test('keeps gaps and infinite limits in figures', () => {
    const study = decodeStudy(saved(1));
    study.analyses[0].result.figures[0].layers = [
      { kind: 'line', x: [1, 2, 3], y: [NaN, Infinity, -Infinity] },
    ];
    expect(roundTrip(study)).toEqual(study);
  });

  test('uses the CRC-32 of zip (its published check value)', () => {
    expect(crc32(new TextEncoder().encode('123456789'))).toBe(0xcbf43926);
  });
});

describe('a file that cannot be trusted', () => {
  const bytes = saved(1);
  const position = fc.nat(bytes.length - 1);

  test('is refused when cut short', () => {
    fc.assert(
      fc.property(position, (end) => void expect(() => decodeStudy(bytes.slice(0, end))).toThrow(/damaged/)),
      SEEDED,
    );
  });

  test('with an altered byte is refused, or gives the same study', () => {
    const original = JSON.stringify(decodeStudy(bytes));
    const property = fc.property(position, fc.integer({ min: 1, max: 255 }), (at, bits) => {
      const copy = bytes.slice();
      copy[at] ^= bits;
      try {
        return JSON.stringify(decodeStudy(copy)) === original;
      } catch (error) {
        return error instanceof Refusal;
      }
    });
    fc.assert(property, SEEDED);
  });

  test.for([
    ['a wrong row count', ({ table }) => table.rowCount++],
    ['a level that is not listed', ({ table }) => table.columns[1].levels.pop()],
    ['one array named twice', ({ table }) => (table.columns[3].values = table.columns[2].values)],
    ['a title that is not text', (study) => (study.title = { html: '<b>' })],
  ])('with %s is refused', ([, change]) => {
    expect(() => decodeStudy(altered('study.json', change))).toThrow(/damaged/);
  });

  test('with an unsound result opens without that result', () => {
    const { analyses } = decodeStudy(altered('results/0.json', (result) => (result.summary = [{}])));
    expect(analyses.map(({ result }) => Boolean(result))).toEqual([false, true]);
  });

  test('from a newer version says so', () => {
    expect(() => decodeStudy(pack({}, FORMAT_VERSION + 1, '99.0.0'))).toThrow(/newer version/);
    const unknown = altered('study.json', ({ analyses }) => (analyses[0].analysis = 'not-yet-written'));
    expect(() => decodeStudy(unknown)).toThrow(/newer version/);
  });

  test('that would unpack past the size limit is refused unread', () => {
    const zip = Buffer.from(zipSync({ 'manifest.json': new Uint8Array(100) }, { level: 0 }));
    const UNPACKED_SIZE = 24;
    zip.writeUInt32LE(3e9, zip.indexOf('PK\x01\x02', 0, 'latin1') + UNPACKED_SIZE);
    expect(() => decodeStudy(zip)).toThrow(/500 MB/);
  });
});
