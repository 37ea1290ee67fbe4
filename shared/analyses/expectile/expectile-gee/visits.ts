/** The outcome at each visit, and the difference between two groups there. */
import { dot, quadraticForm, rowOf } from '../../../numeric/matrix';
import { extent, indices, mean, median, pick } from '../../../numeric/summaries';
import { waldEstimate } from '../../../numeric/wald';
import type { Layer } from '../../../report/figure';
import type { Check } from '../../../report/result';
import { formatNumber } from '../../../report/words';
import { boxLayers } from '../../present/distributions';
import type { Part } from '../../present/parts';
import { axisOf } from '../../present/plots';
import { type Level, spread } from '../levels';
import { estimateTable } from '../present';
import type { Setting } from '../setting';

const MOST_VISITS = 15;
const MOST_GROUPS = 4;
/** Losing more than this share of patients by the last visit makes the assumption about dropout matter. */
const MUCH_DROPOUT = 0.2;

/** The model's first variable with a few values that never changes within a patient, such as the arm. */
function armOf({ sample, design, panel, options }: Setting) {
  const factors = design.variables
    .filter(({ name }) => name !== options.time)
    .map(({ name }) => sample.factor(name));
  const firsts = new Set(panel.starts);
  return factors.find(
    ({ levels, codes }) =>
      levels.length <= MOST_GROUPS && codes.every((code, row) => firsts.has(row) || code === codes[row - 1]),
  );
}

export function visitsPart(setting: Setting, levels: Level[]): Part {
  const { sample, design, panel, options, y, outcome } = setting;
  const { time, level } = options;
  const visits = Array.from(indices(extent(panel.visits)[1] + 1), (visit) =>
    indices(sample.size).filter((row) => panel.visits[row] === visit),
  );
  const checks: Check[] = [];
  const [first, last] = [visits[0].length, visits.at(-1)!.length];
  if (last < (1 - MUCH_DROPOUT) * first)
    checks.push({
      level: 'warning',
      message:
        `${first} patients have the first visit and ${last} the last. ` +
        `If leaving depends on ${outcome}, these estimates are biased; a mixed model assumes less.`,
    });
  if (visits.length > MOST_VISITS) return { checks };
  const arm = armOf(setting);
  const times = visits.map((rows, visit) =>
    time === undefined ? visit + 1 : median(pick(sample.numbers(time), rows)),
  );
  const figures = (arm?.levels ?? ['']).map((name, g) => {
    const members = visits.map((rows) => rows.filter((row) => !arm || arm.codes[row] === g));
    const lines = Object.entries({ Mean: mean, Median: median }).map(([label, centre], color): Layer => ({
      kind: 'line',
      name: label,
      color,
      x: indices(visits.length),
      y: members.map((rows) => (rows.length > 0 ? centre(pick(y, rows)) : NaN)),
    }));
    return {
      id: `visits-${g + 1}`,
      title: `${outcome} at each visit${arm ? `, ${arm.name} ${name}` : ''}`,
      caption:
        'Each point is a reading, and a box spans the middle half. A mean far from the median shows skewness.',
      x: { label: time ?? 'Visit', categories: times.map((at) => formatNumber(at)) },
      y: axisOf(sample, outcome),
      layers: [
        ...boxLayers(y, sample.rows, members).map((layer) => ({ ...layer, color: 'muted' as const })),
        ...lines,
      ],
    };
  });
  const interacts = design.coefficients.some(
    ({ variables }) => variables.includes(time!) && variables.includes(arm?.name ?? ''),
  );
  if (!arm || time === undefined || !interacts) return { checks, figures };
  const rows = spread(levels, 5).flatMap(({ tau, coefficients, covariance }) =>
    arm.levels.slice(1).flatMap((name) =>
      times.map((at) => {
        const x = design.encode([name, arm.levels[0]].map((group) => ({ [arm.name]: group, [time]: at })));
        const weights = rowOf(x, 0).map((value, j) => value - rowOf(x, 1)[j]);
        return {
          tau,
          term: `${name} minus ${arm.levels[0]} at ${time} ${formatNumber(at)}`,
          ...waldEstimate(dot(weights, coefficients), Math.sqrt(quadraticForm(covariance, weights)), level),
        };
      }),
    ),
  );
  return {
    checks,
    figures,
    tables: [
      estimateTable(
        'differences',
        `Difference by ${arm.name} at each visit`,
        rows,
        level,
        'From the fitted model. P values are not adjusted for their number.',
      ),
    ],
  };
}
