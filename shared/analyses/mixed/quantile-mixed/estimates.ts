/** The coefficients at each level: sentences, tables, and the models to compare them with. */
import { covarianceEntries } from '../../../models/bayes-mixed/model';
import { dot, entry, quadraticForm } from '../../../numeric/matrix';
import { type Estimate, waldEstimate } from '../../../numeric/wald';
import { type ColumnSpec, type ResultTable, makeTable } from '../../../report/result';
import { capitalize, quantileName } from '../../../report/words';
import { estimateColumns } from '../../present/coefficients';
import { type Part, joinParts } from '../../present/parts';
import { levelHeading } from '../../quantile/common/setting';
import { parseStatements } from '../../regression/common/inputs';
import { changePart } from '../change';
import { type FixedEffects, describeFixedEffects } from '../fixed-effects';
import { covarianceNames } from '../priors';
import { covarianceForm } from './definition';
import { type Level, type Setting, degreesOfFreedom, isResampled } from './levels';

/** With more levels the summary tells the middle one, and leaves the rest to the figures. */
const MOST_TOLD = 3;

export interface NormalColumn {
  /** On its variances. */
  note?: string;
  title: string;
  estimates: { estimate: number; se: number }[];
  /** Between patients, then of the errors. */
  variances: number[];
}

export const levelColumns = <Item extends { tau: number }>(): ColumnSpec<Item>[] => [
  ['tau', 'Quantile', ({ tau }) => tau],
];

export const middleLevel = (levels: Level[]) =>
  levels.reduce((best, level) => (Math.abs(level.tau - 0.5) < Math.abs(best.tau - 0.5) ? level : best));

/** Tables of the same id from each level, as one. */
function stacked(parts: Part[], levels: Level[]): ResultTable[] {
  return (parts[0].tables ?? []).map((first) => ({
    ...first,
    columns: [{ id: 'tau', title: 'Quantile' }, ...first.columns],
    rows: parts.flatMap(
      ({ tables }, at) =>
        tables?.find(({ id }) => id === first.id)?.rows.map((row) => ({ tau: levels[at].tau, ...row })) ?? [],
    ),
  }));
}

function describeLevels({ structure, options }: Setting, levels: Level[]): Part {
  const parts = levels.map(({ tau, reported, covariance, estimates }) => {
    const centre = tau === 0.5 ? 'median' : `${quantileName(tau)} of`;
    const fixed: FixedEffects = {
      structure,
      beta: reported.beta,
      covariance,
      estimates,
      level: options.level,
      centre,
      df: degreesOfFreedom(structure),
    };
    const change = changePart(fixed);
    const { effects, ...rest } = describeFixedEffects(fixed, !!change.summary?.length);
    return {
      ...joinParts([change, rest]),
      effects: effects.map((effect) => ({ ...effect, label: `${effect.label} (${quantileName(tau)})` })),
    };
  });
  const middle = levels.indexOf(middleLevel(levels));
  const told =
    levels.length > MOST_TOLD || structure.model
      ? [middle]
      : [middle, ...[...levels.keys()].filter((at) => at !== middle)];
  const sentences = told.flatMap((at) => parts[at].summary);
  const summary = [
    ...(structure.model ? [`${capitalize(quantileName(levels[middle].tau))} curve:`] : []).map(
      (lead) => `${lead} ${sentences.shift()}`,
    ),
    ...sentences.filter((sentence, at) => sentences.lastIndexOf(sentence) === at),
    ...(told.length < levels.length ? ['The table and figures give the other percentiles.'] : []),
    'These are percentiles within a typical patient, not reference centiles for a population.',
  ];
  return { summary, tables: stacked(parts, levels), effects: parts.flatMap(({ effects }) => effects) };
}

function coefficientTables({ structure, options }: Setting, levels: Level[]): ResultTable[] {
  const df = degreesOfFreedom(structure);
  const source = isResampled(options)
    ? 'from resampling whole patients'
    : 'by the sandwich, which does not rely on the Laplace distribution';
  const formula = structure.model ? `${structure.outcome} = ${structure.model.text}. ` : '';
  const note = `${formula}Standard errors (SE) are ${source}. Intervals use t with ${df} degrees of freedom.`;
  type Row = Estimate & { tau: number; term: string };
  const table = (id: string, title: string, rows: Row[]) =>
    makeTable({ id, title, note }, rows, [
      ...levelColumns<Row>(),
      ['term', 'Term', ({ term }) => term, 'text'],
      ...estimateColumns((row: Row) => row, options.level),
    ]);
  const contrasts = levels.flatMap(({ tau, reported, covariance }) =>
    parseStatements(options.contrasts, structure.fixedNames, 'contrasts').map(({ text, weights, value }) => {
      const [estimate, se] = [dot(weights, reported.beta), Math.sqrt(quadraticForm(covariance, weights))];
      return {
        tau,
        term: text,
        ...waldEstimate(estimate, se, options.level, df),
        p: waldEstimate(estimate - value, se, options.level, df).p,
      };
    }),
  );
  const rows = levels.flatMap(({ tau, estimates }) =>
    estimates.map((estimate, j) => ({ tau, term: structure.fixedNames[j], ...estimate })),
  );
  return [
    table('coefficients', `Percentiles of ${structure.outcome} for a typical patient`, rows),
    ...(contrasts.length > 0 ? [table('contrasts', 'Combinations of coefficients', contrasts)] : []),
  ];
}

function varianceTable({ structure, options }: Setting, levels: Level[]): ResultTable {
  const isDiagonal = ['diagonal', 'equal'].includes(covarianceForm(options));
  const [names, entries] = [
    covarianceNames(structure, isDiagonal),
    covarianceEntries(structure.randomNames.length, isDiagonal),
  ];
  const rows = levels.flatMap(({ tau, reported: { d, sigma }, fit }) => [
    ...entries.map(([k, l], a) => ({ tau, name: names[a], value: entry(d, k, l) })),
    { tau, name: 'Laplace scale σ', value: sigma },
    ...('omega' in fit ? [{ tau, name: 'Smoothing width ω', value: fit.omega }] : []),
  ]);
  return makeTable(
    { id: 'variances', title: 'Differences between patients, and scatter', supplementary: true },
    rows,
    [
      ...levelColumns<(typeof rows)[number]>(),
      ['parameter', 'Quantity', ({ name }) => name, 'text'],
      ['estimate', 'Estimate', ({ value }) => value],
    ],
  );
}

function comparisonTables({ structure }: Setting, levels: Level[], normal: NormalColumn): ResultTable[] {
  const rows = levels.flatMap((level) =>
    structure.fixedNames.map((term, j) => ({ tau: level.tau, term, j, level })),
  );
  const root = (matrix: Level['pooledCovariance'], j: number) => matrix && Math.sqrt(entry(matrix, j, j));
  const hasPooled = levels.some(({ pooled }) => pooled);
  const pooledNote = hasPooled
    ? '“Ignoring patients” is plain quantile regression, which describes the population’s centiles; choose the bootstrap for its SE.'
    : 'Quantile regression that ignores patients is left out: it cannot use readings beyond a limit, or did not converge.';
  const note = `${pooledNote} The normal model describes the mean. The likelihood’s own SE is too small away from the median.`;
  const comparison = makeTable(
    { id: 'comparison', title: 'Compared with other models', note, supplementary: true },
    rows,
    [
      ...levelColumns<(typeof rows)[number]>(),
      ['term', 'Term', ({ term }) => term, 'text'],
      ['estimate', 'This model', ({ level, j }) => level.reported.beta[j]],
      ['modelSe', 'Likelihood’s SE', ({ level, j }) => root(level.uncertainty?.modelBased, j)],
      hasPooled && ['pooled', 'Ignoring patients', ({ level, j }) => level.pooled?.[j]],
      levels.some(({ pooledCovariance }) => pooledCovariance) && [
        'pooledSe',
        'SE',
        ({ level, j }) => root(level.pooledCovariance, j),
      ],
      ['normal', normal.title, ({ j }) => normal.estimates[j].estimate],
      ['normalSe', 'SE', ({ j }) => normal.estimates[j].se],
    ],
  );
  const names = [...covarianceNames(structure, true), 'Error variance σ²'];
  const variances = makeTable(
    {
      id: 'normal-variances',
      title: `Variances: ${normal.title.replace('Normal', 'normal')}`,
      note: normal.note,
      supplementary: true,
    },
    normal.variances,
    [
      ['parameter', 'Quantity', (_, k) => names[k], 'text'],
      ['estimate', 'Estimate', (value) => value],
    ],
  );
  return [comparison, variances];
}

function listings({ structure }: Setting, levels: Level[]): ResultTable[] {
  const { sample, data, units, randomNames, subjects } = structure;
  const cases = makeTable(
    {
      id: 'cases-fitted',
      title: 'Fitted values and residuals',
      note: 'Typical: with no effects of the patient’s own. A censored reading has no residual.',
      supplementary: true,
    },
    sample.rows,
    [
      ['row', 'Row', (row) => row, 'integer'],
      ...levels.flatMap(({ tau, typical, own }) =>
        Object.entries({ typical, own }).flatMap(([kind, fitted]): ColumnSpec<number>[] => [
          [`${kind}${tau}`, `${levelHeading(tau)}, ${kind}`, (_, row) => fitted[row]],
          [
            `${kind}Residual${tau}`,
            'Residual',
            (_, row) => (data.sides[row] ? NaN : data.y[row] - fitted[row]),
          ],
        ]),
      ),
    ],
  );
  const effects = makeTable(
    { id: 'subjects-effects', title: 'Each patient’s own effects', supplementary: true },
    subjects.levels,
    [
      ['subject', 'Patient', (_, i) => units.ids[i], 'id'],
      ...levels.flatMap(({ tau, reported }) =>
        randomNames.map((name, k): ColumnSpec<string> => [
          `effect${k + 1}-${tau}`,
          `${name} (${tau})`,
          (_, i) => entry(reported.effects, i, k),
        ]),
      ),
    ],
  );
  return [cases, effects];
}

export function estimatesPart(setting: Setting, levels: Level[], normal: NormalColumn): Part {
  const described = describeLevels(setting, levels);
  const tables = [
    ...coefficientTables(setting, levels),
    ...described.tables!,
    varianceTable(setting, levels),
    ...comparisonTables(setting, levels, normal),
    ...listings(setting, levels),
  ];
  return { ...described, tables };
}
