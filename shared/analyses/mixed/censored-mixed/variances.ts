/** How patients differ and how readings scatter: the variance parameters, and each patient's own effects. */
import { SHAPE_RANGE } from '../../../models/mixed/coordinates';
import { boundaries } from '../../../models/mixed/information';
import { type MixedParameters, errorCorrelation } from '../../../models/mixed/parameters';
import { numericalGradient } from '../../../numeric/differences';
import { criticalValue } from '../../../numeric/distributions';
import { entry, quadraticForm } from '../../../numeric/matrix';
import { type ColumnSpec, type ResultTable, makeTable } from '../../../report/result';
import { capitalize, formatPercent } from '../../../report/words';
import type { Part } from '../../present/parts';
import { effectLabels } from '../structure';
import { type Analysis, gapPhrase } from './parts';

/** Scales on which an estimate is nearer normal, each with its inverse. */
const SCALES = {
  sd: { to: Math.log, from: Math.exp },
  shape: { to: Math.log, from: (value: number) => Math.min(SHAPE_RANGE[1], Math.exp(value)) },
  correlation: { to: Math.atanh, from: Math.tanh },
  fading: {
    to: (value: number) => -Math.log(-Math.log(value)),
    from: (value: number) => Math.exp(-Math.exp(-value)),
  },
};

interface Quantity {
  name: string;
  of(parameters: MixedParameters): number;
  /** Left out on a boundary, where a Wald interval does not hold. */
  scale?: keyof typeof SCALES;
  variance?: number;
}

const effectPairs = (q: number) =>
  Array.from({ length: q }, (_, j) => Array.from({ length: j }, (_, k) => [k, j])).flat();

function betweenSubjects({ structure, fit }: Analysis): Quantity[] {
  const names = effectLabels(structure);
  const isRegular = fit.rank === names.length;
  const spreads = names.map((name, j): Quantity => ({
    name: `SD between patients: ${name}`,
    of: ({ d }) => Math.sqrt(entry(d, j, j)),
    scale: isRegular ? 'sd' : undefined,
    variance: entry(fit.parameters.d, j, j),
  }));
  const correlations = effectPairs(fit.settings.diagonal ? 0 : names.length).map(([j, k]): Quantity => ({
    name: `Correlation between patients: ${names[j]} and ${names[k]}`,
    of: ({ d }) => entry(d, j, k) / Math.sqrt(entry(d, j, j) * entry(d, k, k)),
    scale: isRegular ? 'correlation' : undefined,
    variance: entry(fit.parameters.d, j, k),
  }));
  return [...spreads, ...correlations];
}

function withinSubjects({ structure, fit }: Analysis): Quantity[] {
  const { settings, parameters } = fit;
  const held = boundaries(fit);
  const atLag = (name: string, lag: number): Quantity => ({
    name,
    of: (at) => errorCorrelation(at, lag),
    scale: held.decay ? undefined : 'fading',
  });
  const quantities: Quantity[] = [
    {
      name: 'SD of the errors (σ)',
      of: ({ sigma2 }) => Math.sqrt(sigma2),
      scale: 'sd',
      variance: parameters.sigma2,
    },
  ];
  if (settings.correlation === 'none') return quantities;
  if (settings.correlation === 'exchangeable')
    return [...quantities, atLag('Correlation of any two errors (φ1)', 1)];
  quantities.push(atLag(`Correlation of errors ${gapPhrase(structure, 1)} (φ1)`, 1));
  if (parameters.gap !== 1)
    quantities.push(
      atLag(`Correlation of errors ${gapPhrase(structure, parameters.gap)} (the usual gap)`, parameters.gap),
    );
  if (settings.correlation === 'dec')
    quantities.push({
      name: 'Damping (φ2)',
      of: ({ shape }) => shape,
      scale: held.shape ? undefined : 'shape',
    });
  return quantities;
}

function varianceTable(analysis: Analysis): ResultTable {
  const { fit, assessment, options } = analysis;
  const { coordinates, covariance, identified } = assessment;
  const rows = [...betweenSubjects(analysis), ...withinSubjects(analysis)].map((quantity) => {
    const estimate = quantity.of(fit.parameters);
    if (!quantity.scale || !identified) return { ...quantity, estimate, lower: NaN, upper: NaN };
    const { to, from } = SCALES[quantity.scale];
    const gradient = numericalGradient(
      (theta) => to(quantity.of(coordinates.parameters(theta))),
      coordinates.origin,
    );
    const margin = criticalValue(options.level) * Math.sqrt(quadraticForm(covariance, gradient));
    return { ...quantity, estimate, lower: from(to(estimate) - margin), upper: from(to(estimate) + margin) };
  });
  const percent = formatPercent(options.level, 5);
  const damping =
    fit.settings.correlation === 'dec'
      ? ' Errors h apart have correlation φ1^(h^φ2): φ2 = 1 is AR(1), and less fades more slowly.'
      : '';
  const note = `Errors are the scatter of readings about a patient’s own course. An estimate at the edge of its range has no interval.${damping}`;
  return makeTable({ id: 'variances', title: 'Variation between and within patients', note }, rows, [
    ['parameter', 'Quantity', ({ name }) => name, 'text'],
    ['estimate', 'Estimate', ({ estimate }) => estimate],
    ['lower', `Lower ${percent}`, ({ lower }) => lower],
    ['upper', `Upper ${percent}`, ({ upper }) => upper],
    ['variance', 'As variance or covariance', ({ variance }) => variance],
  ]);
}

function effectTables({ structure, fit, fitted }: Analysis): ResultTable[] {
  const [names, { units }] = [effectLabels(structure), structure];
  if (names.length === 0) return [];
  const patient: ColumnSpec<string> = ['subject', 'Patient', (id) => id, 'id'];
  const covarianceOf = (i: number, j: number, k: number) => entry(fitted.effectCovariances[i], j, k);
  const note =
    'How far each patient is from the typical one (the predicted random effects), with the standard deviation given their readings.';
  const effects = makeTable(
    { id: 'subjects-effects', title: 'Each patient’s own effects', note, supplementary: true },
    units.ids,
    [
      patient,
      ['readings', 'Readings', (_, i) => units.rows[i].length, 'integer'],
      ...names.flatMap((name, j): ColumnSpec<string>[] => [
        [`effect${j + 1}`, structure.model ? name : capitalize(name), (_, i) => entry(fit.effects, i, j)],
        [`sd${j + 1}`, 'SD', (_, i) => Math.sqrt(Math.max(0, covarianceOf(i, j, j)))],
      ]),
    ],
  );
  if (names.length === 1) return [effects];
  const pairs = effectPairs(names.length).map(([j, k]): ColumnSpec<string> => [
    `covariance${j + 1}with${k + 1}`,
    `${names[j]} with ${names[k]}`,
    (_, i) => covarianceOf(i, j, k),
  ]);
  return [
    effects,
    makeTable(
      {
        id: 'subjects-effect-covariances',
        title: 'Covariances of each patient’s effects, given their readings',
        supplementary: true,
      },
      units.ids,
      [patient, ...pairs],
    ),
  ];
}

export function variancePart(analysis: Analysis): Part {
  return { tables: [varianceTable(analysis), ...effectTables(analysis)] };
}
