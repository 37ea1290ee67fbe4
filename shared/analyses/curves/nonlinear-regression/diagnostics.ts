/** Influence: case deletion, one-step and refitted, and local influence under three schemes. */
import { exceeding } from '../../../influence/benchmarks';
import {
  cookDistances,
  likelihoodDisplacements,
  oneStepChanges,
  refittedChanges,
} from '../../../influence/deletion';
import { casesOf, indexPlot, unitsAt } from '../../../influence/figures';
import type { Job } from '../../../job';
import { freeParameters } from '../../../models/nonlinear/covariance';
import { deletionTask, displacementTask, influenceModel } from '../../../models/nonlinear/refits';
import { type Matrix, columnAt, entry, submatrix } from '../../../numeric/matrix';
import { indices } from '../../../numeric/summaries';
import type { Figure } from '../../../report/figure';
import type { Check } from '../../../report/result';
import { rowsPhrase } from '../../../report/words';
import { type Deletion, casesTable, deletionTables } from './case-tables';
import { type Fitted, type Part, isAffordable } from './fitting';
import { MOST_ROWS_FOR_ALL_PLOTS, localPart } from './local-influence';
import type { CaseValues } from './residuals';
import { thetaNames } from './wording';

const MOST_REFITTED_ROWS = 1000;
const PASSES_A_REFIT = 5;
/** Where a likelihood for every case would be slow, this many of the most influential get one. */
const LEADING_CASES = 10;
/**
 * The benchmark 2k/n is passed by a tenth of ordinary cases. One really stands out if it passes twice that, and
 * moves the curve's parameters jointly by more than one standard error. The likelihood distance must agree, because
 * the Cook distance is inflated where the parameters lie along a bent valley.
 */
const STANDS_OUT = { benchmarks: 2, curveDistance: 1 };
const MOST_CHANGE_FIGURES = 6;

type Model = ReturnType<typeof influenceModel>;

async function measure(
  fitted: Fitted,
  model: Model,
  changes: Matrix,
  isThorough: boolean,
  job: Job,
): Promise<Deletion> {
  const curve = [
    ...freeParameters(fitted.fit)
      .filter((j) => j < fitted.names.length)
      .keys(),
  ];
  const cook = cookDistances(changes, model.information);
  const chosen = isThorough
    ? indices(cook.length)
    : exceeding(cook, (2 * changes.cols) / cook.length).slice(0, LEADING_CASES);
  const displacement = cook.map(() => NaN);
  const input = { fit: fitted.fit, changes: submatrix(changes, chosen, null) };
  // A few leading cases are not worth copying a large sample to the other threads.
  const values = isThorough
    ? await job.map(displacementTask, input, chosen.length, 'Measuring influence')
    : likelihoodDisplacements(model, input.changes);
  values.forEach((value, at) => (displacement[chosen[at]] = value));
  return { changes, cook, curveCook: cookDistances(changes, model.information, curve), displacement };
}

/** One step can take σ² below zero, where there is no likelihood. Those cases are refitted. */
async function repairDisplacements(
  { fit, names }: Fitted,
  model: Model,
  { changes, displacement }: Deletion,
  job: Job,
): Promise<void> {
  const at = freeParameters(fit).indexOf(names.length);
  const cases = indices(changes.rows).filter((i) => model.estimate[at] + entry(changes, i, at) <= 0);
  if (cases.length === 0) return;
  const refitted = await refittedChanges(job, deletionTask, { fit, cases }, cases.length, model.estimate);
  likelihoodDisplacements(model, refitted).forEach((value, j) => (displacement[cases[j]] = value));
}

function deletionFigures(fitted: Fitted, deletion: Deletion, isRefitted: boolean, terms: string[]): Figure[] {
  const { sample, limits, names } = fitted;
  const benchmark = (2 * terms.length) / sample.size;
  const curveCount = terms.filter((term) => names.includes(term)).length;
  const how = isRefitted
    ? 'Each row was left out and the model refitted.'
    : 'A one-step approximation, which understates large effects.';
  const line = 'About one row in ten passes the line by chance; look for those far above the rest.';
  const plot = (
    id: string,
    title: string,
    label: string,
    values: Float64Array,
    caption: string,
    more: object,
  ) =>
    indexPlot(casesOf(sample), {
      id,
      title,
      label,
      values,
      caption: `${caption} ${how}`,
      group: 'Leaving out each row',
      censoring: limits.censoredCount > 0 ? limits.sides : undefined,
      ...more,
    });
  const main = plot(
    'cook',
    'How much each row moves the fit',
    'Generalized Cook distance',
    deletion.cook,
    `The joint move of all estimates when the row is left out. ${line}`,
    { benchmark },
  );
  if (sample.size > MOST_ROWS_FOR_ALL_PLOTS) return [main];
  return [
    main,
    plot(
      'cook-curve',
      'How much each row moves the curve',
      'Cook distance, curve only',
      deletion.curveCook,
      `As above, ignoring the scatter. ${line}`,
      { benchmark: (2 * curveCount) / sample.size, supplementary: true },
    ),
    plot(
      'displacement',
      'Likelihood distance',
      'Likelihood distance',
      deletion.displacement,
      `Twice the loss of log-likelihood at the estimates without the row. ${line}`,
      { benchmark, supplementary: true },
    ),
    ...terms.slice(0, Math.min(curveCount, MOST_CHANGE_FIGURES)).map((term, j) =>
      plot(
        `change-${j + 1}`,
        `Change in ${term} without each row`,
        `Change in ${term}`,
        columnAt(deletion.changes, j),
        'The estimate without the row, minus that from all rows.',
        {
          flagged: exceeding(deletion.cook, benchmark).slice(0, 3),
          supplementary: true,
        },
      ),
    ),
  ];
}

export async function diagnostics(fitted: Fitted, cases: CaseValues, job: Job): Promise<Part> {
  const { sample, options, fit, likelihood } = fitted;
  const n = sample.size;
  const model = influenceModel(likelihood, fit);
  const terms = freeParameters(fit).map((j) => thetaNames(fitted, fit)[j]);
  const refits =
    options.deletion === 'refit' ||
    (options.deletion === 'auto' &&
      n <= MOST_REFITTED_ROWS &&
      isAffordable(fitted, fit.problem, PASSES_A_REFIT * n));
  const isThorough = refits || isAffordable(fitted, fit.problem, n);
  job.progress('Measuring influence', 0);
  const oneStep = await measure(fitted, model, oneStepChanges(model), isThorough, job);
  await repairDisplacements(fitted, model, oneStep, job);
  const refitted = refits
    ? await measure(
        fitted,
        model,
        await refittedChanges(job, deletionTask, { fit, cases: indices(n) }, n, model.estimate),
        true,
        job,
      )
    : undefined;

  const diverged = refitted ? [...refitted.cook.keys()].filter((i) => Number.isNaN(refitted.cook[i])) : [];
  const best = (part: 'cook' | 'curveCook' | 'displacement') =>
    oneStep[part].map((value, i) =>
      refitted && !Number.isNaN(refitted.cook[i]) ? refitted[part][i] : value,
    );
  const shown = {
    changes: (refitted ?? oneStep).changes,
    cook: best('cook'),
    curveCook: best('curveCook'),
    displacement: best('displacement'),
  };
  const benchmark = (2 * terms.length) / n;
  const flagged = new Set([...exceeding(shown.cook, benchmark), ...cases.outliers, ...diverged]);
  const standing = exceeding(shown.curveCook, STANDS_OUT.curveDistance).filter(
    (i) =>
      shown.cook[i] > STANDS_OUT.benchmarks * benchmark &&
      !(shown.displacement[i] < STANDS_OUT.curveDistance),
  );
  const checks: Check[] = [];
  if (diverged.length > 0) {
    const rows = rowsPhrase(diverged.map((i) => sample.rows[i]));
    const cause = fit.problem.skew ? 'the skewness or another parameter' : 'a parameter';
    checks.push({
      level: 'warning',
      message:
        `Leaving out ${diverged.length > 1 ? 'any one of ' : ''}${rows} gives a refit that does not ` +
        `converge: ${cause} may then have no finite estimate. ` +
        'The plots show the one-step approximation there.',
    });
  }
  if (!refits && options.deletion === 'auto') {
    const leading = isThorough
      ? ''
      : `, and the likelihood distance is given for the ${LEADING_CASES} most influential only`;
    checks.push({
      level: 'info',
      message: `To save time, the effect of leaving out each row was approximated in one step${leading}.`,
    });
  }
  const local = localPart(fitted, model);
  return {
    checks,
    tables: [
      ...local.tables!,
      casesTable(fitted, cases, shown.cook, flagged),
      ...deletionTables(fitted, oneStep, refitted, terms, flagged),
    ],
    figures: [...deletionFigures(fitted, shown, refits, terms), ...local.figures!],
    influential: unitsAt(casesOf(sample), [...new Set([...standing, ...diverged])]),
    methods: [
      'Influence was assessed by ' +
        `${refits ? 'refitting without each case' : 'one-step case deletion'} (generalized Cook and ` +
        'likelihood distances) and by local influence (Cook 1986) on case weights, scale and response.',
    ],
  };
}
