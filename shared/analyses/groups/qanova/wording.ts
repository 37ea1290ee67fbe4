import type { Sample } from '../../../data/sample';
import { skewness } from '../../../models/groups/description';
import { quantileOfSorted } from '../../../numeric/summaries';
import type { Check } from '../../../report/result';
import { estimatePhrase, formatNumber, listOf, pPhrase } from '../../../report/words';
import { coarsenessChecks } from '../../present/distributions';
import { ERROR_METHODS } from './definition';
import type { Qanova } from './run';
import { intervalOf } from './tables';

const SMALL_CELL = 10;

/** The paper's tests rejected 7% of true nulls when skewed cells half the size of the largest had 1.75 times its spread. */
const WIDER = 1.5;
const LARGE_CELL = 30;

export function summaryOf(
  { effects, versions, differences, target, options, factors }: Qanova,
  sample: Sample,
): string[] {
  const what = `${listOf(target.names)} of ${options.outcome}`;
  const averaged = factors.length > 1 ? ', averaged over the other factors' : '';
  const estimates = differences
    .filter(({ isEffect, label }) => isEffect && !label.includes(' × '))
    .map(
      ({ label, part, test }) =>
        `${label}: the ${part} of ${options.outcome} differs by ` +
        `${estimatePhrase(intervalOf(test), options.level, sample.unit(options.outcome))}` +
        `${label.startsWith('Your') ? '' : averaged}.`,
    );
  const verdicts = effects.map(({ phrase }, e) => ({
    text: `${phrase} (${pPhrase(versions[0].tests[e].p)})`,
    isClear: versions[0].tests[e].p <= 1 - options.level + 1e-12,
  }));
  const [clear, unclear] = [true, false].map((wanted) =>
    verdicts.filter(({ isClear }) => isClear === wanted).map(({ text }) => text),
  );
  return [
    ...estimates,
    clear.length > 0
      ? `There is evidence that the ${what} ${target.names.length > 1 ? 'are' : 'is'} associated with ${listOf(clear)}.`
      : '',
    unclear.length > 0
      ? `For ${listOf(unclear)}, the data do not settle whether the ${what} ` +
        `${target.names.length > 1 ? 'differ' : 'differs'}; that is not evidence of no difference.`
      : '',
  ].filter(Boolean);
}

export function checksOf({ cells, values, versions, effects, options, pairsLeftOut }: Qanova): Check[] {
  const where = (holds: (cell: Float64Array) => boolean) =>
    listOf(
      cells.filter((_, c) => holds(values[c])).map(({ label }) => `(${label})`),
      4,
    );
  const spread = (cell: Float64Array) => quantileOfSorted(cell, 0.75) - quantileOfSorted(cell, 0.25);
  const largest = values.reduce((a, b) => (b.length > a.length ? b : a));
  const small = where(({ length }) => length < SMALL_CELL);
  const wide = where(
    (cell) =>
      cell.length < Math.min(LARGE_CELL, largest.length / WIDER) &&
      spread(cell) > WIDER * spread(largest) &&
      Math.abs(skewness(cell)) > 0.5,
  );
  const disputed = effects.filter(
    (_, e) =>
      new Set(
        versions
          .filter(({ tests }) => !tests[e].isSingular)
          .map(({ tests }) => tests[e].p <= 1 - options.level),
      ).size > 1,
  );
  const warnings = [
    small && `Fewer than ${SMALL_CELL} rows in ${small}, so the tests and intervals are rough.`,
    wide &&
      `The cell ${wide} is small, skewed and widely spread. The test then gives false alarms somewhat too often.`,
    disputed.length > 0 &&
      `For ${listOf(disputed.map(({ phrase }) => phrase))}, significance depends on the kind of ` +
        'standard error (see Assumptions). Treat it as borderline.',
  ];
  return [
    ...warnings.flatMap((message) => (message ? [{ level: 'warning', message } as const] : [])),
    ...coarsenessChecks(
      options.outcome,
      values,
      'Standard errors of quantiles are unreliable for coarse scores.',
    ),
    {
      level: 'info',
      message:
        'The median of an even number of values is here the lower middle one, so it can differ from a descriptive table.',
    },
    ...(pairsLeftOut
      ? [
          {
            level: 'info',
            message: 'Pairs of cells were not compared, to save time. Ask for them under More options.',
          } as const,
        ]
      : []),
  ];
}

export function methodsOf({ target, options, versions }: Qanova): string {
  const { permuted } = versions[0].tests[0];
  const how =
    permuted.length === options.permutations + 1
      ? `${formatNumber(options.permutations)} random permutations`
      : `all ${formatNumber(permuted.length)} permutations`;
  return [
    `The ${listOf(target.names)} of ${options.outcome} was analysed by quantile-based analysis of ` +
      `variance (Ditzhaus, Fried and Pauly 2021) in ${listOf(options.factors)}` +
      `${options.nested ? ' (nested)' : ''}.`,
    `Wald statistics with ${ERROR_METHODS[options.se].replace(/^[EK]/, (letter) => letter.toLowerCase())} standard errors were referred to ${how}.`,
    'Main effects are unweighted averages of the cells’ quantiles. Intervals invert the permutation test of the absolute studentized difference.',
  ].join(' ');
}
