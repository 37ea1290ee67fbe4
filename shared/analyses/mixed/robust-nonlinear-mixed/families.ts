/** The families side by side: which predicts best, and what each estimates. */
import { meanAt } from '../../../models/mixed/data';
import { covarianceEntries } from '../../../models/bayes-mixed/model';
import { FAMILIES } from '../../../models/robust-mixed/families';
import { entry } from '../../../numeric/matrix';
import type { Figure, Layer } from '../../../report/figure';
import { type ColumnSpec, type ResultTable, makeTable } from '../../../report/result';
import { formatNumber } from '../../../report/words';
import type { Part } from '../../present/parts';
import { posteriorColumns } from '../posterior';
import { heldFixedNote, profileFigure, typicalCurves } from '../profiles';
import type { MixedStructure } from '../structure';
import { type FamilyFit, SHAPE_NAMES, type Setting } from './fitting';

/** LPML is a sum of harmonic means, and differences smaller than this come and go with the seed. */
const LPML_NOISE = 2;
const group = 'The distributions compared';

/** The highest LPML among the families that mixed. The normal is kept unless another beats it by more than noise. */
export function chooseFamily(fits: FamilyFit[]): FamilyFit {
  const mixed = fits.filter(({ posterior }) => posterior.mixed);
  const merit = ({ family, criteria }: FamilyFit) =>
    criteria.lpml + (family === 'normal' ? LPML_NOISE : 0) || -Infinity;
  return (mixed.length > 0 ? mixed : fits).reduce((best, fit) => (merit(fit) > merit(best) ? fit : best));
}

export const meanBeta = ({ fixedNames }: MixedStructure, { summaries }: FamilyFit) =>
  Float64Array.from(fixedNames, (_, j) => summaries[j].estimate);

const shapeMedians = ({ summaries, family }: FamilyFit) =>
  summaries.slice(summaries.length - SHAPE_NAMES[family].length).map(({ median }) => median);

function criteriaTable(fits: FamilyFit[], chosen: FamilyFit): ResultTable {
  const note =
    'Higher LPML (log pseudo-marginal likelihood) and lower DIC predict better; ' +
    `LPML differences under ${LPML_NOISE} are noise. The factor turns a scale parameter into a variance.`;
  return makeTable({ id: 'families', title: 'How well each distribution predicts', note, group }, fits, [
    ['errors', 'Distribution', ({ model }) => model, 'text'],
    ['lpml', 'LPML', ({ criteria }) => criteria.lpml],
    ['lpmlError', 'Its Monte Carlo error', ({ criteria }) => criteria.lpmlError],
    fits.length > 1 && [
      'bayesFactor',
      'Pseudo Bayes factor against normal',
      ({ criteria }) => Math.exp(criteria.lpml - fits[0].criteria.lpml),
    ],
    ['dic', 'DIC', ({ criteria }) => criteria.dic],
    ['varianceFactor', 'Variance factor', (fit) => FAMILIES[fit.family].varianceFactor(shapeMedians(fit))],
    fits.length > 1 && [
      'note',
      'Note',
      (fit) => (fit === chosen ? 'Used' : fit.posterior.mixed ? '' : 'Not mixed'),
      'text',
    ],
  ]);
}

function sideBySide({ structure }: Setting, fits: FamilyFit[]): ResultTable {
  const note =
    'Posterior means and SDs. A conclusion that holds in every column does not depend on the distribution.';
  return makeTable(
    { id: 'coefficients-by-family', title: 'The typical curve under each distribution', note, group },
    structure.fixedNames,
    [
      ['term', 'Parameter', (name) => name, 'text'],
      ...fits.flatMap(({ family, model, summaries }): ColumnSpec<string>[] => [
        [family, model, (_, j) => summaries[j].estimate],
        [`${family}Sd`, 'SD', (_, j) => summaries[j].sd],
      ]),
    ],
  );
}

function allParameters({ options }: Setting, fits: FamilyFit[]): ResultTable {
  const rows = fits.flatMap(
    ({ model, names, summaries, approximate: { beta, scale, d, shape, converged } }) => {
      const found = [
        ...beta,
        scale,
        ...covarianceEntries(d.rows, false).map(([k, l]) => entry(d, k, l)),
        ...shape,
      ];
      return names.map((name, j) => ({
        model,
        name,
        summary: summaries[j],
        quick: converged ? found[j] : NaN,
      }));
    },
  );
  const note =
    'Scales cannot be compared between distributions. The last column is approximate maximum likelihood, which uses no prior.';
  return makeTable(
    { id: 'parameters', title: 'Every parameter of every distribution', note, group, supplementary: true },
    rows,
    [
      ['errors', 'Distribution', ({ model }) => model, 'text'],
      ['parameter', 'Quantity', ({ name }) => name, 'text'],
      ...posteriorColumns<(typeof rows)[number]>(({ summary }) => summary, options.level),
      ['approximate', 'Likelihood', ({ quick }) => quick],
    ],
  );
}

function verdict(fits: FamilyFit[], chosen: FamilyFit): string {
  if (fits.length === 1) return `These estimates use the ${chosen.model} distribution, as chosen.`;
  const gain = chosen.criteria.lpml - fits[0].criteria.lpml;
  return chosen.family === 'normal'
    ? 'Heavy tails predict these patients no better than the normal distribution does, so the normal fit is reported.'
    : `The ${chosen.model} fit is reported: its LPML differs from the normal fit’s by ` +
        `${formatNumber(gain)} (higher is better). It gives less weight to unusual patients.`;
}

export function familiesPart(setting: Setting, fits: FamilyFit[], chosen: FamilyFit): Part {
  return {
    summary: [verdict(fits, chosen)],
    tables: [
      criteriaTable(fits, chosen),
      ...(fits.length > 1 ? [sideBySide(setting, fits)] : []),
      allParameters(setting, fits),
    ],
  };
}

export function curvesFigure({ structure }: Setting, fits: FamilyFit[], flagged: number[]): Figure {
  const layers = fits.flatMap((fit, color) =>
    typicalCurves(structure).map(({ name, x, mean }, at): Layer => ({
      kind: 'line',
      name: name ? `${fit.model}, ${name}` : fit.model,
      color,
      dashed: at > 0,
      x,
      y: meanAt(mean, meanBeta(structure, fit)).values,
    })),
  );
  return profileFigure(structure, {
    id: 'profiles',
    title: `Course of ${structure.outcome} over time`,
    caption: `Thick lines are the typical patient’s curve under each distribution; they overlap where the fits agree.${heldFixedNote(structure)}`,
    layers,
    flagged,
    muted: true,
  });
}
