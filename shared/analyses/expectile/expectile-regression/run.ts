/** Expectile regression for independent rows, beside quantile regression. */
import type { Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import {
  type ExpectileFit,
  fitExpectile,
  matchingLevel,
  sampleExpectile,
} from '../../../models/expectile/fit';
import { fitQuantile } from '../../../models/quantile/fit';
import { grid, quantileOfSorted, sorted } from '../../../numeric/summaries';
import type { Figure, Layer } from '../../../report/figure';
import { type Findings, makeTable } from '../../../report/result';
import { joinParts } from '../../present/parts';
import { axisOf } from '../../present/plots';
import { rowsToDraw } from '../../regression/common/fit-figures';
import { assessLevels, influencePart, spread } from '../levels';
import { errorsNote, fitFigures, methodsOpening, presentLevels } from '../present';
import { type Setting, notConverged, prepare } from '../setting';
import type { Options } from './definition';

const BOX_LEVELS = [0.05, 0.25, 0.5, 0.75, 0.95];

function distributionFigures({ sample, outcome, y, design }: Setting): Figure[] {
  const ascending = sorted(y);
  const drawn = Float64Array.from(rowsToDraw(y.length), (i) => ascending[i]);
  const [x, axis, supplementary] = [grid(0.02, 0.98, 49), axisOf(sample, outcome), design.terms.length > 0];
  const kinds = [
    (tau: number) => sampleExpectile(drawn, tau),
    (tau: number) => quantileOfSorted(ascending, tau),
  ];
  const names = ['Expectiles', 'Quantiles'];
  const boxes = kinds.map((kind, at): Layer => {
    const [low, q1, median, q3, high] = BOX_LEVELS.map(kind);
    return { kind: 'box', color: at, boxes: [{ at, low, q1, median, q3, high }] };
  });
  return [
    {
      id: 'functions',
      title: `Expectiles and quantiles of ${outcome}`,
      caption: 'At the same level the two differ. Expectiles usually lie nearer the centre.',
      supplementary,
      x: { label: 'Level', min: 0, max: 1 },
      y: axis,
      layers: kinds.map((kind, color) => ({ kind: 'line', name: names[color], color, x, y: x.map(kind) })),
    },
    {
      id: 'boxes',
      title: `Box plots of ${outcome}`,
      caption: 'Each box runs from level 0.25 to 0.75, with a line at 0.5 and whiskers at 0.05 and 0.95.',
      supplementary,
      x: { label: '', categories: names },
      y: axis,
      layers: boxes,
    },
  ];
}

export async function run(sample: Sample, options: Options, job: Job): Promise<Findings> {
  const setting = prepare(sample, options);
  const { panel, taus, y } = setting;
  const fits: ExpectileFit[] = [];
  for (const tau of taus) {
    const fit = fitExpectile(panel, tau, false, fits.at(-1)?.residuals);
    if (!fit) return notConverged('Choose levels nearer 0.5, or fewer predictors.');
    fits.push(fit);
  }
  const levels = await assessLevels(setting, fits, 'independence', job);
  const compared = (taus.length > 1 ? spread(taus, 19) : []).map((tau) => fitQuantile(panel.x, y, tau));
  const beside = (j: number): Layer[] => [
    {
      kind: 'line',
      name: 'Quantile at the same level',
      color: 1,
      dashed: true,
      x: compared.map(({ tau }) => tau),
      y: compared.map(({ coefficients }) => coefficients[j]),
    },
  ];
  const matching = makeTable(
    {
      id: 'matching',
      title: 'Expectile levels that match quantiles',
      note: 'Compare the two kinds of fit at matching levels only.',
      supplementary: true,
    },
    options.quantiles,
    [
      ['quantile', 'Quantile', (tau) => tau],
      ['tau', 'Expectile level', (tau) => matchingLevel(fitQuantile(panel.x, y, tau).residuals)],
    ],
  );
  return joinParts([
    {
      figures: fitFigures(setting, levels),
      methods: `${methodsOpening(setting)}, by asymmetric least squares (Newey and Powell 1987). ${errorsNote(setting)}`,
    },
    presentLevels(setting, levels, { note: errorsNote(setting), beside }),
    { tables: options.quantiles.length > 0 ? [matching] : [], figures: distributionFigures(setting) },
    options.diagnostics && influencePart(setting, levels),
  ]);
}
