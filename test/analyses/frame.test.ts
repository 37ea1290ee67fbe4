import { describe, expect, test } from 'vitest';
import * as common from '../../shared/analyses/frame/common-fields';
import { defineAnalysis } from '../../shared/analyses/frame/definition';
import { reviewDraft, sentOptions } from '../../shared/analyses/frame/draft';
import * as field from '../../shared/analyses/frame/fields';
import { defaultOptions } from '../../shared/analyses/frame/options';
import { runAnalysis } from '../../shared/analyses/frame/run-analysis';
import { tableOf } from '../../shared/data/table';
import { mean, standardDeviation } from '../../shared/numeric/summaries';
import { waldEstimate } from '../../shared/numeric/wald';

/** The least that an analysis can be: a mean, with values past 50 called influential. */
const definition = defineAnalysis({
  id: 'mean',
  title: 'Mean',
  fields: {
    outcome: common.outcome(),
    group: field.optional(common.group()),
    level: common.level(),
    diagnostics: common.diagnostics(),
    cut: field.number({ label: 'Cut', help: '', default: 50, when: common.withDiagnostics }),
  },
  references: [],
  refit: { diagnostics: false },
  load: async () => ({
    run(sample, options) {
      const y = sample.varying(options.outcome);
      const estimate = waldEstimate(
        mean(y),
        standardDeviation(y) / Math.sqrt(y.length),
        options.level,
        y.length - 1,
      );
      const far = [...sample.rows].filter((_, i) => Math.abs(y[i]) > options.cut);
      return {
        summary: [`${estimate.estimate}`, options.group ? sample.groups(options.group).levels.join() : ''],
        checks: [],
        tables: [],
        figures: [],
        methods: '',
        effects: [{ label: 'the mean', ...estimate }],
        influential: options.diagnostics
          ? far.map((row) => ({ name: `row ${row}`, rows: [row] }))
          : undefined,
      };
    },
  }),
});

const run = (cells, options) =>
  runAnalysis(definition, 'rowCount' in cells ? cells : tableOf(cells), { outcome: 'y', ...options });
const messages = (result) => result.checks.map(({ message }) => message);

describe('the rows of an analysis', () => {
  test('are all accounted for: filtered, excluded or incomplete', async () => {
    const table = {
      ...tableOf({ y: [1, null, 3, 9, 5, 7] }),
      filter: { condition: 'y < 9', keep: Uint8Array.of(1, 1, 1, 0, 1, 1) },
    };
    const result = await run(table, { exclude: [6] });
    expect(result.summary[0]).toBe('3');
    expect(messages(result)).toEqual([
      '3 of 6 rows were used.',
      'The filter y < 9 left out 1 row.',
      'Row 6 was left out on request.',
      '1 row with missing values was left out (1 in y): row 2.',
    ]);
  });

  test('may not hold text in a numeric column, unless that row is left out', async () => {
    const table = tableOf({ y: [1, null, 3] });
    table.columns[0].misfits = new Map([[1, 'haemolysed']]);
    await expect(run(table, {})).rejects.toThrow(
      'y has text that is not a number: "haemolysed" in row 2. Correct or clear',
    );
    expect((await run(table, { exclude: [2] })).summary[0]).toBe('2');
  });

  test('have limits substituted only on request, and say so', async () => {
    const cells = { y: [{ below: 4 }, 6, { above: 10 }] };
    await expect(run(cells, {})).rejects.toThrow(/2 values beyond a detection limit.*nonlinear-regression/);
    const result = await run(cells, { substitute: 'half' });
    expect(result.summary[0]).toBe('6');
    expect(result.checks.find(({ level }) => level === 'warning').message).toMatch(
      /half the limit.*was substituted for 2 values/,
    );
  });

  test('give groups in numeric order, with the reference first', async () => {
    const cells = { y: [1, 2, 3], g: [10, 9, 2] };
    expect((await run(cells, { group: 'g' })).summary[1]).toBe('2,9,10');
    expect((await run(cells, { group: 'g', reference: { g: 9 } })).summary[1]).toBe('9,2,10');
  });

  test('explain a group that missing values reduced to one level', async () => {
    await expect(run({ y: [1, 2, null], g: ['a', 'a', 'b'] }, { group: 'g' })).rejects.toThrow(
      'g has one level (a) once 1 row with missing values is left out.',
    );
  });
});

test.each([
  [{ colour: 1 }, /has no option "colour"/],
  [{ outcome: 'Y' }, /no column "Y"\. Did you mean "y"\?/],
  [{ outcome: undefined }, /Outcome \("outcome"\) is needed/],
  [{ outcome: 'g' }, /g holds text \("a" in row 1\)/],
  [{ level: 95 }, /cannot be 95\. Give a value below 1\./],
  [{ exclude: [9] }, /There is no row 9/],
  [{ exclude: [1], refitWithout: [1] }, /Row 1 is not among the rows analysed/],
  [{ group: 'y' }, /y is the outcome/],
])('the options %j are refused with the cause', async (options, message) => {
  await expect(run({ y: [1, 2, 3], g: ['a', 'b', 'a'] }, options)).rejects.toThrow(message);
});

describe('the verdict on influence', () => {
  const y = [4, 5, 6, 5, 4, 6, 5, 5];

  test('says when a conclusion hinges on a case', async () => {
    const { verdict, tables } = await run({ y: [...y, -70] }, {});
    expect(verdict).toMatch(
      /^Row 9 stands out as influential\. Without it, the mean changes sign \(from −3\.33 to 5\)/,
    );
    expect(tables[0].rows[0]).toMatchObject({ estimateWithout: 5, note: 'changes sign' });
  });

  test('says when nothing stands out', async () => {
    expect((await run({ y }, {})).verdict).toMatch(/^No single case/);
  });

  test('survives a refit that is refused', async () => {
    expect((await run({ y: [1, 1, 1, 99] }, {})).verdict).toMatch(/cannot be fitted \(y is constant/);
  });

  test('leaves the main fit alone beside a requested refit', async () => {
    const result = await run({ y }, { refitWithout: [1, 5] });
    expect(result.summary[0]).toBe('5');
    expect(result.tables.find(({ id }) => id === 'refit').rows[0].estimateWithout).toBeCloseTo(32 / 6, 12);
  });
});

test('a draft lists what is still needed, and sends only the options that apply', () => {
  const [table, defaults] = [tableOf({ y: [1, 2] }), defaultOptions(definition)];
  expect(reviewDraft(definition, { ...defaults, level: 'high' }, table)).toMatchObject({
    needed: ['Outcome'],
    problems: { level: 'This cannot be "high". Give a number.' },
  });
  expect(
    sentOptions(definition, { ...defaults, outcome: 'y', diagnostics: false }, table),
  ).not.toHaveProperty('cut');
});
