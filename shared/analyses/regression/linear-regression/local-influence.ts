/** Local influence under each chosen scheme. */
import type { Sample } from '../../../data/sample';
import type { Design } from '../../../formula/design';
import { meanPlusSd } from '../../../influence/benchmarks';
import { SCHEMES, casesOf, localInfluencePlots } from '../../../influence/figures';
import type { LinearFit } from '../../../models/linear/fit';
import { type Perturbation, perturbLinearFit } from '../../../models/linear/perturbation';
import { Refusal } from '../../../refusal';
import { makeTable } from '../../../report/result';
import { capitalize, listOf } from '../../../report/words';
import type { Part } from '../../present/parts';
import type { Options } from './fields';
import { MANY_ROWS, type Screening } from './influence';

/** Standard deviations above the mean share at which a row is flagged. */
const BENCHMARK_SDS = 2;

const TABLE_IDS = {
  'case-weight': 'CaseWeight',
  scale: 'Scale',
  response: 'Response',
  covariate: 'Covariate',
};

function perturbedColumn({ coefficients }: Design, chosen?: string): number {
  const column = coefficients.findIndex(
    ({ kind, term }) => kind === 'number' && (chosen === undefined || term === chosen),
  );
  if (column >= 0) return column;
  throw new Refusal(
    `${chosen === undefined ? 'The model has no' : `${chosen} is not a`} numeric predictor to nudge. ` +
      'Choose one, or drop that kind of local influence.',
    'perturbed',
  );
}

export function localInfluencePart(
  sample: Sample,
  design: Design,
  fit: LinearFit,
  { listed }: Screening,
  options: Options,
): Part {
  if (options.schemes.length === 0) return {};
  if (fit.errors?.independent === false)
    return {
      checks: [
        { level: 'info', message: 'Local influence needs independent rows, so only case deletion is shown.' },
      ],
    };
  const results = [...new Set(options.schemes)].flatMap((scheme) => {
    const perturbation: Perturbation =
      scheme === 'covariate' ? { scheme, column: perturbedColumn(design, options.perturbed) } : { scheme };
    const influence = perturbLinearFit(fit, perturbation, options.influenceOn === 'coefficients');
    const name =
      'column' in perturbation
        ? `values of ${design.coefficients[perturbation.column].name}`
        : SCHEMES[scheme].name;
    return influence
      ? { scheme, name, influence, benchmark: meanPlusSd(influence.conformal, BENCHMARK_SDS) }
      : [];
  });
  const place = { section: 'influence', group: 'Local influence', supplementary: true } as const;
  const overall = makeTable(
    {
      id: 'localInfluence',
      title: 'Largest curvature',
      note: 'Cmax is the sensitivity of the fit to the worst joint nudge of all rows.',
      ...place,
    },
    results,
    [
      ['scheme', 'What is nudged', ({ name }) => capitalize(name), 'text'],
      ['maximum', 'Cmax', ({ influence }) => influence.maximum],
      ['benchmark', 'Benchmark for a share', ({ benchmark }) => benchmark],
    ],
  );
  const note =
    `The share is the row's part of the total curvature; ` +
    `it is flagged above the mean plus ${BENCHMARK_SDS} SD. ` +
    'The direction is its weight in the worst joint nudge, where there is only one.';
  const perCase = results.map(({ scheme, name, influence: { conformal, curvature, direction }, benchmark }) =>
    makeTable(
      { id: `casesLocal${TABLE_IDS[scheme]}`, title: `Local influence of each row: ${name}`, note, ...place },
      listed,
      [
        ['row', 'Row', (i) => sample.rows[i], 'integer'],
        ['conformal', 'Share', (i) => conformal[i]],
        ['curvature', 'Curvature', (i) => curvature[i]],
        !!direction && ['direction', 'Direction', (i) => direction[i]],
        ['flagged', 'Flagged', (i) => conformal[i] > benchmark],
      ],
    ),
  );
  const figures = results.flatMap(({ scheme, name, influence }) =>
    localInfluencePlots(casesOf(sample), influence, {
      id: `local-${scheme}`,
      scheme: { ...SCHEMES[scheme], name },
      multiple: BENCHMARK_SDS,
      group: place.group,
    }),
  );
  return {
    tables: [overall, ...perCase],
    figures: figures.filter(({ supplementary }) => !supplementary || sample.size <= MANY_ROWS),
    methods: `Local influence (Cook 1986) was computed for perturbations of ${listOf(results.map(({ name }) => name))}.`,
  };
}
