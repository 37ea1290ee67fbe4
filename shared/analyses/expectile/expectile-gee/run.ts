/** Generalized expectile estimating equations. Barry (2019), chapter 2. */
import type { Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import { fitExpectile } from '../../../models/expectile/fit';
import { type GeeFit, type Working, fitGee } from '../../../models/expectile/gee';
import { extent, indices, sum } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import {
  type Check,
  type ColumnSpec,
  type Findings,
  type ResultTable,
  makeTable,
} from '../../../report/result';
import { listOf } from '../../../report/words';
import { joinParts } from '../../present/parts';
import { assessLevels, influencePart, spread } from '../levels';
import { errorsNote, fitFigures, methodsOpening, presentLevels } from '../present';
import { notConverged, prepare } from '../setting';
import { type Options, STRUCTURES } from './definition';
import { visitsPart } from './visits';

/** The work for a patient grows with the cube of their rows; an unstructured correlation has a parameter for each pair of visits. */
const MOST_VISITS = { any: 500, unstructured: 20, shown: 10 };

function structureTables(candidates: GeeFit[][], chosen: GeeFit[], visits: number): ResultTable[] {
  const note =
    'α is the correlation of neighbouring visits. A lower CIC is better. ' +
    'QIC is as published, and cannot rank the structures. ' +
    'CIC flatters the unstructured form, which is never chosen automatically.';
  const structures = makeTable(
    { id: 'structures', title: 'Working correlations', note, supplementary: candidates.length === 1 },
    candidates.flatMap((fits) => spread(fits, 5)),
    [
      ['correlation', 'Structure', ({ working }) => STRUCTURES[working], 'text'],
      ['tau', 'Level', ({ tau }) => tau],
      ['variance', 'σ²', ({ variance }) => variance],
      ['alpha', 'α', ({ correlation }) => correlation.alpha],
      ['cic', 'CIC', ({ cic }) => cic],
      ['qic', 'QIC', ({ qic }) => qic],
      candidates.length > 1 && ['used', 'Used', (fit) => chosen.includes(fit)],
    ],
  );
  const shown = Array.from(indices(Math.min(visits, MOST_VISITS.shown)));
  const rows = spread(chosen, 5).flatMap((fit) => shown.map((visit) => ({ fit, visit })));
  const matrix = makeTable(
    { id: 'working', title: 'The working correlation between visits', supplementary: true },
    rows,
    [
      ['tau', 'Level', ({ fit }) => fit.tau],
      ['visit', 'Visit', ({ visit }) => visit + 1, 'integer'],
      ...shown.map((other): ColumnSpec<(typeof rows)[number]> => [
        `visit${other + 1}`,
        String(other + 1),
        ({ fit, visit }) => fit.correlation.between(visit, other),
      ]),
    ],
  );
  return [structures, matrix];
}

export async function run(sample: Sample, options: Options, job: Job): Promise<Findings> {
  const setting = prepare(sample, options);
  const { panel, taus } = setting;
  const visits = extent(panel.visits)[1] + 1;
  const asked = options.correlation === 'none' ? 'independence' : options.correlation;
  const allows = (working: string) =>
    working === 'independence' ||
    visits <= (working === 'unstructured' ? MOST_VISITS.unstructured : MOST_VISITS.any);
  if (!allows(asked))
    throw new Refusal(
      `Patients have up to ${visits} visits, too many for this correlation. Choose a simpler one.`,
      'correlation',
    );
  const wanted = asked === 'best' ? (Object.keys(STRUCTURES) as Working[]).filter(allows) : [asked];
  const starts = taus.map((tau) => fitExpectile(panel, tau)?.coefficients);
  const tried = wanted.map((working, at) => {
    job.progress(`Fitting: ${STRUCTURES[working]}`, at / wanted.length);
    return taus.map((tau, k) => (starts[k] ? fitGee(panel, tau, working, starts[k]) : null));
  });
  const candidates = tried.filter((fits): fits is GeeFit[] => !fits.includes(null));
  const merit = (fits: GeeFit[]) => sum(fits.map(({ cic }) => cic));
  const [chosen] = candidates
    .filter(([{ working }]) => asked !== 'best' || working !== 'unstructured')
    .sort((a, b) => merit(a) - merit(b));
  if (!chosen) return notConverged('Choose a simpler working correlation, or levels nearer 0.5.');

  const [{ working }] = chosen;
  const levels = await assessLevels(setting, chosen, working, job);
  const failed = wanted.filter((_, at) => tried[at].includes(null));
  const checks: Check[] = [];
  if (failed.length > 0)
    checks.push({
      level: 'info',
      message: `Left out of the comparison, since they did not converge: ${listOf(failed.map((name) => STRUCTURES[name]))}.`,
    });
  if (chosen.some(({ correlation }) => correlation.isShrunk))
    checks.push({
      level: 'info',
      message:
        'The estimated working correlation was not a possible one, and was shrunk toward independence. The intervals remain valid.',
    });
  const others = candidates
    .filter((fits) => fits !== chosen)
    .flatMap((fits) => fits.map((fit) => ({ ...fit, name: STRUCTURES[fit.working] })));
  return joinParts([
    {
      figures: fitFigures(setting, levels, others),
      methods:
        `${methodsOpening(setting)}, by generalized estimating equations (Barry 2019) with working ` +
        `correlation: ${STRUCTURES[working]}${asked === 'best' ? ', chosen by the lowest CIC' : ''}. ` +
        `${errorsNote(setting)}`,
    },
    presentLevels(setting, levels, { note: errorsNote(setting) }),
    visitsPart(setting, levels),
    { checks, tables: structureTables(candidates, chosen, visits) },
    options.diagnostics && influencePart(setting, levels),
  ]);
}
