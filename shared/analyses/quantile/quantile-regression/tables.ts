/** The tables of the fit. */
import { iidCovariance, kernelCovariance, laplaceCovariance } from '../../../models/quantile/covariance';
import { fitQuantile } from '../../../models/quantile/fit';
import { laplaceLikelihood } from '../../../models/quantile/model';
import type { ProcessStep } from '../../../models/quantile/process';
import { type Matrix, dot, entry, rowOf } from '../../../numeric/matrix';
import { type ColumnSpec, type ResultTable, makeTable } from '../../../report/result';
import { type Inference, estimateColumns } from '../../present/coefficients';
import { outsideData, profileName, rearrange } from '../common/panels';
import type { Setting } from '../common/setting';
import type { Options } from './definition';
import { inferContrast } from './inference';
import type { MeanFit } from './mean-fit';
import { type Reported, withoutInterval } from './reported';
import { intervalNote } from './wording';

interface Entry {
  reported: Reported;
  name: string;
  j: number;
}

const entriesOf = ({ design }: Setting, fits: Reported[]): Entry[] =>
  fits.flatMap((reported) => design.coefficients.map(({ name }, j) => ({ reported, name, j })));

const NAMING: ColumnSpec<Entry>[] = [
  ['tau', 'Quantile', ({ reported }) => reported.tau],
  ['term', 'Term', ({ name }) => name, 'text'],
];

export function coefficientTable(setting: Setting, fits: Reported[], options: Options): ResultTable {
  const references = [
    ...new Set(
      setting.design.coefficients.flatMap(({ variables, reference }) =>
        reference ? `${variables[0]} ${reference}` : [],
      ),
    ),
  ];
  const compared = references.length > 0 ? ` Categories are compared with ${references.join(', ')}.` : '';
  const note =
    `Each estimate is the difference in that quantile of ${setting.outcome} for one unit more of the ` +
    `term.${compared} ${intervalNote(fits)}`;
  return makeTable({ id: 'coefficients', title: 'Coefficients', note }, entriesOf(setting, fits), [
    ...NAMING,
    ...estimateColumns<Entry>(({ reported, j }) => reported.estimates[j], options.level),
  ]);
}

export function unconstrainedTable(setting: Setting, fits: Reported[], options: Options): ResultTable[] {
  const entries = entriesOf(
    setting,
    fits.filter(({ isConstrained }) => isConstrained),
  );
  if (entries.length === 0) return [];
  return [
    makeTable({ id: 'unconstrained', title: 'Coefficients without the constraints' }, entries, [
      ...NAMING,
      ...estimateColumns<Entry>(({ reported, j }) => reported.level.estimates[j], options.level),
    ]),
  ];
}

export function rangeTable(setting: Setting, fits: Reported[]): ResultTable[] {
  const entries = entriesOf(setting, fits).filter(
    ({ reported: { ranges }, j }) => ranges && ranges[j][0] < ranges[j][1],
  );
  if (entries.length === 0) return [];
  const note =
    'Every value in the range fits the data equally well, as any value between the two middle ones is a median. This is not a confidence interval.';
  return [
    makeTable(
      { id: 'optimalRanges', title: 'Coefficients with more than one best value', note, supplementary: true },
      entries,
      [
        ...NAMING,
        ['estimate', 'Reported', ({ reported, j }) => reported.fit.coefficients[j]],
        ['lowest', 'Lowest', ({ reported, j }) => reported.ranges![j][0]],
        ['highest', 'Highest', ({ reported, j }) => reported.ranges![j][1]],
      ],
    ),
  ];
}

export function fitTable(
  { data, multipliers, design }: Setting,
  fits: Reported[],
  options: Options,
): ResultTable {
  const constant = { rows: multipliers.length, cols: 1, data: multipliers };
  const rows = fits.map(({ tau, fit, level }) => ({
    tau,
    fit,
    ...laplaceLikelihood(fit),
    r1: design.intercept ? 1 - fit.objective / fitQuantile(constant, data.y, tau).objective : NaN,
    sigmaSe: options.inference === 'ald' ? laplaceCovariance(level.model)?.sigmaSe : undefined,
  }));
  const note =
    'R1 is the share of the loss that the predictors remove, like R² for a quantile. ' +
    'The scale σ is the mean loss. AIC and BIC come from the asymmetric Laplace likelihood: ' +
    'compare them only between models of the same quantile and rows.';
  return makeTable({ id: 'fit', title: 'Fit of the model', note }, rows, [
    ['tau', 'Quantile', ({ tau }) => tau],
    ['n', 'Cases', () => data.y.length, 'integer'],
    ['r1', 'R1', ({ r1 }) => r1],
    ['objective', 'Loss', ({ fit }) => fit.objective],
    ['sigma', 'Scale σ', ({ sigma }) => sigma],
    options.inference === 'ald' && ['sigmaSe', 'SE of σ', ({ sigmaSe }) => sigmaSe],
    ['logLikelihood', 'Log-likelihood', ({ logLikelihood }) => logLikelihood],
    ['aic', 'AIC', ({ aic }) => aic],
    ['bic', 'BIC', ({ bic }) => bic],
  ]);
}

export function standardErrorTable(setting: Setting, fits: Reported[], options: Options): ResultTable[] {
  const free = fits.filter(({ isConstrained, fit }) => !isConstrained && fit.objective > 0);
  if (free.length === 0 || options.subject) return [];
  const column = (
    id: string,
    title: string,
    covarianceOf: (reported: Reported) => Matrix | null | undefined,
  ): ColumnSpec<Entry> => {
    const covariances = new Map(free.map((reported) => [reported, covarianceOf(reported)]));
    return [
      id,
      title,
      ({ reported, j }) =>
        covariances.get(reported) ? Math.sqrt(entry(covariances.get(reported)!, j, j)) : NaN,
    ];
  };
  const note =
    'For comparison with other programs. Large differences mean that the spread is unequal, or that there are too few cases for these formulas.';
  return [
    makeTable(
      { id: 'standardErrors', title: 'Standard errors by three formulas', note, supplementary: true },
      entriesOf(setting, free),
      [
        ...NAMING,
        column('nid', 'Sandwich (nid)', ({ level }) => level.densities.sandwich?.covariance),
        column('iid', 'Equal spread (iid)', ({ level }) => iidCovariance(level.model, options.bandwidth)),
        column('kernel', 'Kernel', ({ level }) => kernelCovariance(level.model, options.bandwidth)),
      ],
    ),
  ];
}

export function meanTable({ design }: Setting, mean: MeanFit, options: Options): ResultTable {
  const note =
    'Ordinary regression of the mean, for comparison. Its intervals assume independent rows with equal spread.';
  return makeTable(
    { id: 'leastSquares', title: 'Least squares', note, supplementary: true },
    mean.estimates,
    [
      ['term', 'Term', (_, j) => design.coefficients[j].name, 'text'],
      ...estimateColumns<Inference>((estimate) => estimate, options.level),
    ],
  );
}

export function predictionTable(setting: Setting, fits: Reported[], options: Options): ResultTable[] {
  const { predict } = options;
  if (predict.length === 0) return [];
  const x = setting.design.encode(predict);
  const byLevel = fits.map(({ level, fit, isConstrained }) =>
    predict.map((_, i) =>
      isConstrained
        ? withoutInterval(dot(rowOf(x, i), fit.coefficients))
        : inferContrast(level, rowOf(x, i), options),
    ),
  );
  const [estimate, lower, upper] = (['estimate', 'lower', 'upper'] as const).map((part) => {
    const curves = byLevel.map((inferences) => Float64Array.from(inferences, (inference) => inference[part]));
    return options.rearrange ? rearrange(curves) : curves;
  });
  const outside = outsideData(setting, predict);
  const rows = predict.flatMap((profile, i) =>
    fits.map(({ tau }, at) => {
      const crosses = estimate.some((curve, other) => (other - at) * (curve[i] - estimate[at][i]) < 0);
      const note = [outside[i] && 'Outside the range of the data', crosses && 'Crosses another quantile']
        .filter(Boolean)
        .join('; ');
      return { profile, tau, estimate: estimate[at][i], lower: lower[at][i], upper: upper[at][i], note };
    }),
  );
  const note = `The interval is for the quantile, not for one patient’s value.${options.rearrange ? ' Values are sorted over the quantiles.' : ''}`;
  return [
    makeTable({ id: 'predictions', title: `Predicted quantiles of ${setting.outcome}`, note }, rows, [
      ['case', 'New case', ({ profile }) => profileName(setting, profile), 'text'],
      ['tau', 'Quantile', ({ tau }) => tau],
      ...estimateColumns<(typeof rows)[number]>((row) => row, options.level, ['se', 'p']),
      rows.some((row) => row.note) && ['note', 'Note', (row) => row.note, 'text'],
    ]),
  ];
}

export function processTable({ design }: Setting, steps: ProcessStep[]): ResultTable {
  const note = 'Each row is the fit for every quantile between its two breakpoints.';
  return makeTable({ id: 'process', title: 'The fit at every quantile', note, supplementary: true }, steps, [
    ['from', 'From', ({ from }) => from],
    ['to', 'To', ({ to }) => to],
    ...design.coefficients.map(({ name }, j): ColumnSpec<ProcessStep> => [
      `coefficient${j + 1}`,
      name,
      (step) => step.coefficients[j],
    ]),
  ]);
}
