/** Pretest, Stein-type and penalised quantile regression, side by side. */
import type { Sample } from '../../../data/sample';
import type { Design } from '../../../formula/design';
import type { Job } from '../../../job';
import { reparametrize } from '../../../models/linear/reparametrize';
import { chiSquaredUpper } from '../../../numeric/distributions';
import {
  type Check,
  type ColumnSpec,
  type Findings,
  type ResultTable,
  makeTable,
} from '../../../report/result';
import { count, formatNumber, formatPercent, listOf, pPhrase, quantileName } from '../../../report/words';
import { coefficientLabel } from '../../present/coefficients';
import { joinParts } from '../../present/parts';
import { refuseContradiction } from '../../regression/common/inputs';
import { failedFindings, levelsPhrase } from '../common/setting';
import { dataChecks, riskPart } from './background';
import { type Options, TESTS, checkedModel } from './definition';
import { figuresOf } from './figures';
import { type Level, NAMES, fitLevel } from './fits';

function tablesOf(design: Design, levels: Level[], doubtful: number): ResultTable[] {
  const tau: ColumnSpec<{ level: Level }> = ['tau', 'Quantile', ({ level }) => level.tau];
  const names = Object.keys(NAMES).filter((name) =>
    levels.some(({ estimates }) => estimates.some(([own]) => own === name)),
  );
  const terms = levels.flatMap((level) =>
    design.coefficients.map((coefficient, j) => ({ level, j, term: coefficientLabel(coefficient) })),
  );
  const errors = levels.flatMap((level) =>
    level.errors.map((error) => ({
      level,
      ...error,
      full: level.errors.find(({ name }) => name === 'full'),
    })),
  );
  const tuned = levels.flatMap((level) =>
    level.tuned.map((each) => ({ level, ...each, fit: each.path[each.chosen] })),
  );
  const tables = [
    makeTable(
      {
        id: 'coefficients',
        title: 'Coefficients side by side',
        note: 'Least squares describes the mean. Shrunken estimates have no valid standard errors.',
      },
      terms,
      [
        tau,
        ['term', 'Term', ({ term }) => term, 'text'],
        ...names.map((name): ColumnSpec<(typeof terms)[number]> => [
          name,
          NAMES[name],
          ({ level, j }) => level.estimates.find(([own]) => own === name)?.[1][j],
        ]),
      ],
    ),
    makeTable(
      {
        id: 'test',
        title: 'Test of the doubtful predictors',
        note: 'The weight is that which the positive-part Stein estimate gives the full model.',
      },
      doubtful > 0 ? levels.map((level) => ({ level })) : [],
      [
        tau,
        ['statistic', 'W', ({ level }) => level.blended?.statistic],
        ['df', 'df', () => doubtful, 'integer'],
        ['p', 'P', ({ level }) => chiSquaredUpper(level.blended?.statistic ?? NaN, doubtful), 'p'],
        doubtful >= 3 && [
          'weight',
          'Weight',
          ({ level }) => 1 - (level.blended?.blends['positive-stein']?.pull ?? NaN),
        ],
      ],
    ),
    makeTable(
      {
        id: 'prediction',
        title: 'Error in predicting new rows',
        note: 'A ratio above 1 beats the full model. Judge by check loss: absolute error favours the median at any quantile.',
      },
      errors,
      [
        tau,
        ['estimator', 'Estimate', ({ name }) => NAMES[name], 'text'],
        ['loss', 'Check loss', ({ loss }) => loss.mean],
        ['lossSe', 'SE', ({ loss }) => loss.se],
        ['ratio', 'Ratio', ({ loss, full }) => full && full.loss.mean / loss.mean],
        ['absolute', 'Absolute error', ({ absolute }) => absolute.mean],
        ['absoluteSe', 'SE', ({ absolute }) => absolute.se],
        ['absoluteRatio', 'Ratio', ({ absolute, full }) => full && full.absolute.mean / absolute.mean],
      ],
    ),
    makeTable(
      {
        id: 'penalties',
        title: 'The penalties',
        note:
          'λ applies to the mean check loss, with predictors standardised. ' +
          'The elastic net’s balance of lasso and ridge depends on the outcome’s unit.',
        supplementary: true,
      },
      tuned,
      [
        tau,
        ['estimator', 'Estimate', ({ name }) => NAMES[name], 'text'],
        ['lambda', 'λ', ({ lambdas, chosen }) => lambdas[chosen]],
        ['mixing', 'Share of lasso', ({ mixing }) => mixing],
        [
          'slopes',
          'Slopes kept',
          ({ fit }) => fit?.standardized.subarray(1).filter(Boolean).length,
          'integer',
        ],
        ['objective', 'Objective', ({ fit }) => fit?.objective],
      ],
    ),
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}

function sentences(
  design: Design,
  { tau, blended, tuned, errors }: Level,
  doubtful: number,
  options: Options,
): string[] {
  const at = `For the ${quantileName(tau)} of ${options.outcome}`;
  const [p, stein] = [
    chiSquaredUpper(blended?.statistic ?? NaN, doubtful),
    blended?.blends['positive-stein'],
  ];
  const sparse = tuned.find(({ mixing }) => mixing > 0);
  const fit = sparse?.path[sparse.chosen];
  const kept = design.coefficients.filter((_, j) => j > 0 && fit?.standardized[j]).map(({ name }) => name);
  const ranked = errors
    .filter(({ name }) => name !== 'least-squares')
    .sort((a, b) => a.loss.mean - b.loss.mean);
  const close = ranked.slice(1).filter(({ loss }) => loss.mean < ranked[0].loss.mean + ranked[0].loss.se);
  const lower = (name: string) => NAMES[name].replace(/^(?!Stein)./, (first) => first.toLowerCase());
  return [
    p >= 0 &&
      `${at}, the data ${p < options.alpha ? 'speak against' : 'do not rule out'} the smaller model ` +
        `(W = ${formatNumber(blended!.statistic)} on ${doubtful} df; ${pPhrase(p)}).`,
    stein &&
      `The positive-part Stein estimate gives ${formatPercent(1 - stein.pull, 2)} of the weight to the full model, and the rest to the smaller one.`,
    fit &&
      `${at}, the ${lower(sparse.name)} keeps ${kept.length} of ${count(design.x.cols - 1, 'slope')}${kept.length > 0 ? `: ${listOf(kept)}` : ''}.`,
    ranked.length > 1 &&
      `The ${lower(ranked[0].name)} estimate predicts new rows best (check loss ` +
        `${formatNumber(ranked[0].loss.mean)})` +
        `${close.length > 0 ? `, but ${count(close.length, 'other is', 'others are')} within one standard error of it` : ''}.`,
  ].filter((sentence) => typeof sentence === 'string');
}

function checksOf(levels: Level[], doubtful: number, options: Options): Check[] {
  const checks: Check[] = [];
  const add = (applies: boolean, level: Check['level'], message: string) =>
    applies && checks.push({ level, message });
  const some = (holds: (level: Level) => boolean) => levels.some(holds);
  add(
    doubtful > 0,
    'info',
    'If the doubtful predictors were picked from these same data, the sub-model, pretest and Stein estimates look better than they are.',
  );
  add(
    doubtful > 0 && doubtful < 3,
    'info',
    `Stein estimates need three or more doubtful coefficients, and there ${doubtful === 1 ? 'is one' : 'are two'}.`,
  );
  add(
    doubtful > 0 && options.test !== 'rank',
    'warning',
    'Wald tests can be far off their level in small samples: from 0.2% to 26% at a nominal 5%, with 60 rows. Prefer the rank test.',
  );
  add(
    doubtful > 0 && some(({ blended }) => Number.isNaN(blended?.statistic ?? NaN)),
    'warning',
    'The test could not be computed, so there are no pretest or Stein estimates. Choose another test, or fewer predictors.',
  );
  add(
    some(({ blended }) => (blended?.blends.stein?.pull ?? 0) > 1),
    'info',
    'W is so small that the plain Stein estimate overshoots the sub-model and can flip signs. Use its positive part.',
  );
  add(
    some(({ blended }) => !blended),
    'info',
    'There are too many predictors for the rows, or some repeat others, so only the penalised fits are shown.',
  );
  add(
    some(({ tuned }) => tuned.some(({ path, chosen }) => !path[chosen])),
    'warning',
    'A penalised fit did not converge and is left out. Try a larger penalty.',
  );
  add(
    options.comparison !== 'none' && some(({ errors, estimates }) => errors.length < estimates.length),
    'info',
    'Estimates that could not be made in every training set are left out of the comparison of predictions.',
  );
  return checks;
}

export async function run(sample: Sample, options: Options, job: Job): Promise<Findings> {
  const { design, statements, levels: taus } = checkedModel(sample, options);
  const y = sample.numbers(options.outcome);
  const subModel = reparametrize(statements, design.x.cols) ?? refuseContradiction('restrictions');
  const shares = { lasso: 1, 'elastic-net': options.mixing, ridge: 0 };
  const { lambda, test, alpha, seed } = options;
  const estimators = {
    lambda,
    test,
    alpha,
    seed,
    subModel,
    mixings: Object.fromEntries(options.penalties.map((name) => [name, shares[name]])),
  };
  const levels: Level[] = [];
  for (const tau of taus) levels.push(await fitLevel({ x: design.x, y, tau }, estimators, options, job));
  if (levels.some(({ estimates }) => estimates.length === 0)) return failedFindings();
  const doubtful = statements.length;
  const methods = [
    `Quantile regression for ${levelsPhrase(taus)} of ${options.outcome} was fitted to ${count(sample.size, 'row')}.`,
    doubtful > 0 &&
      `${count(doubtful, 'doubtful coefficient')} ${doubtful === 1 ? 'was' : 'were'} tested ` +
        `(${TESTS[test]}), and the full model and sub-model were combined by pretest and Stein-type ` +
        'rules (Yüzbaşı, Asar and Şık 2018).',
    options.penalties.length > 0 &&
      `Penalised fits (${listOf(options.penalties.map((name) => NAMES[name].toLowerCase()))}) used ` +
        'standardised predictors, with λ ' +
        `${lambda === undefined ? 'chosen by ten-fold cross-validation of the check loss' : `= ${lambda}`}.`,
    options.comparison !== 'none' &&
      'Predictions were compared ' +
        `${options.comparison === 'held-out' ? `on a held-out ${formatPercent(options.heldOut)} of rows` : 'by ten-fold cross-validation'} ` +
        `(${count(options.repeats, 'repeat')}, seed ${seed}), with all testing and tuning inside each ` +
        'training set.',
  ];
  return joinParts([
    {
      summary: [
        ...levels.flatMap((level) => sentences(design, level, doubtful, options)),
        'These estimates are for prediction. They are biased on purpose, and have no intervals or P values.',
      ],
      checks: checksOf(levels, doubtful, options),
      tables: tablesOf(design, levels, doubtful),
      figures: figuresOf(design, levels),
      methods: methods.filter(Boolean).join(' '),
    },
    riskPart(design, subModel, levels[0], alpha),
    dataChecks(sample, design, y),
  ]);
}
