/** Local influence under the case-weight, scale and response schemes. */
import { exceeding, meanPlusSd } from '../../../influence/benchmarks';
import { SCHEMES, casesOf, localInfluencePlots } from '../../../influence/figures';
import { localInfluence } from '../../../influence/local';
import type { influenceModel } from '../../../models/nonlinear/refits';
import { type ColumnSpec, makeTable } from '../../../report/result';
import { capitalize, rowsPhrase } from '../../../report/words';
import type { Fitted, Part } from './fitting';

/** Larger samples get the main plots only, which keeps the report small. */
export const MOST_ROWS_FOR_ALL_PLOTS = 5000;

const SCHEME_IDS = { 'case-weight': 'caseWeight', scale: 'scale', response: 'response' } as const;

export function localPart(
  { sample, options, limits }: Fitted,
  model: ReturnType<typeof influenceModel>,
): Part {
  const schemes = (Object.keys(SCHEME_IDS) as (keyof typeof SCHEME_IDS)[]).flatMap((scheme) => {
    const influence = localInfluence(
      scheme === 'case-weight' ? model.scores : model.delta(scheme),
      model.information,
    );
    if (!influence) return [];
    const benchmark = meanPlusSd(influence.conformal, options.benchmark);
    return {
      scheme,
      name: capitalize(SCHEMES[scheme].name),
      influence,
      benchmark,
      above: exceeding(influence.conformal, benchmark),
    };
  });
  const place = { section: 'influence' as const, group: 'Local influence' };
  const isLarge = sample.size > MOST_ROWS_FOR_ALL_PLOTS;
  const figures = schemes.flatMap(({ scheme, influence }) =>
    localInfluencePlots(casesOf(sample), influence, {
      id: `local-${scheme}`,
      scheme: SCHEMES[scheme],
      multiple: options.benchmark,
      measures: isLarge ? options.localMeasures.slice(0, 1) : options.localMeasures,
      censoring: limits.censoredCount > 0 ? limits.sides : undefined,
      supplementary: scheme === 'case-weight',
      ...place,
    }),
  );
  const flagged = new Set(schemes.flatMap(({ above }) => above));
  const note =
    'M is a share, so it nearly always names someone: Cmax says how much the fit can move at all. ' +
    'For case weights M is the Cook distance over its total, not separate evidence.';
  const perCase = schemes.flatMap(({ scheme, name, influence }): ColumnSpec<number>[] => [
    [`${SCHEME_IDS[scheme]}Share`, `${name}: M`, (_, i) => influence.conformal[i]],
    [`${SCHEME_IDS[scheme]}Curvature`, 'C', (_, i) => influence.curvature[i]],
    [`${SCHEME_IDS[scheme]}Direction`, '|dmax|', (_, i) => Math.abs(influence.direction?.[i] ?? NaN)],
  ]);
  return {
    figures,
    tables: [
      makeTable({ id: 'localInfluence', title: 'Local influence', note, ...place }, schemes, [
        ['scheme', 'What is nudged', ({ name }) => name, 'text'],
        ['maximum', 'Cmax', ({ influence }) => influence.maximum],
        ['benchmark', 'Benchmark for M', ({ benchmark }) => benchmark],
        ['above', 'Rows above it', ({ above }) => above.length, 'integer'],
        [
          'rows',
          'Which',
          ({ above }) =>
            above.length > 0
              ? capitalize(
                  rowsPhrase(
                    above.map((i) => sample.rows[i]),
                    5,
                  ),
                )
              : '',
          'text',
        ],
      ]),
      makeTable(
        {
          id: 'casesLocal',
          title: 'Local influence of each row',
          note: 'M is the share of influence, C the curvature and dmax the direction of largest influence.',
          ...place,
          supplementary: true,
        },
        sample.rows,
        [
          ['row', 'Row', (row) => row, 'integer'],
          ...perCase,
          ['flagged', 'Flagged', (_, i) => flagged.has(i)],
        ],
      ),
    ],
  };
}
