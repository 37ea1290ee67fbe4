/** The choice of the number of classes and of the penalty, and what to beware of in each fit. */
import { LOGIT_CAP } from '../../../models/two-part/logistic-step';
import { classCoefficients } from '../../../models/two-part/model';
import { entry } from '../../../numeric/matrix';
import { standardDeviation, sum } from '../../../numeric/summaries';
import type { Figure } from '../../../report/figure';
import { type Check, makeTable } from '../../../report/result';
import { listOf, quantileName } from '../../../report/words';
import type { Part } from '../../present/parts';
import { pathFigure } from '../../present/plots';
import { levelHeading, levelsPhrase } from '../../quantile/common/setting';
import type { Level } from './levels';
import type { Setting } from './setting';

/** σ this small beside the amounts' SD means that the classes have settled on a few tied values. */
const COLLAPSED = 1e-3;

function lassoFigures({ positive }: Setting, { tau, path }: Level, supplementary: boolean): Figure[] {
  if (!path) return [];
  const [x, used] = [{ label: 'Penalty λ', scale: 'log' as const }, path.lambdas[path.chosen]];
  const lines = positive.common.map((j, at) => ({
    name: positive.design.coefficients[j].name,
    values: path.fits.map((fit) => fit.positive[at]),
  }));
  return [
    pathFigure(
      {
        id: `path-${tau}`,
        title: `Lasso path (${quantileName(tau)})`,
        x,
        label: 'Coefficient, for one SD',
        supplementary,
      },
      path.lambdas,
      lines,
      used,
    ),
    {
      id: `validation-${tau}`,
      title: `Choosing the penalty (${quantileName(tau)})`,
      caption:
        'The log-likelihood of patients left out of the fit. Higher is better; the line marks the penalty used.',
      supplementary,
      x,
      y: { label: 'Log-likelihood' },
      layers: [
        { kind: 'line', x: path.lambdas, y: path.validation },
        { kind: 'rule', x: used, color: 'ink' },
      ],
    },
  ];
}

function checksOf({ data, options, zero }: Setting, levels: Level[]): Check[] {
  const checks: Check[] = [{ level: 'ok', message: 'The fit converged at every quantile.' }];
  const add = (level: Check['level'], holds: (found: Level) => boolean, message: (where: string) => string) =>
    levels.some(holds) &&
    checks.push({ level, message: message(levelsPhrase(levels.filter(holds).map(({ tau }) => tau))) });
  const [amounts, always] = [data.y.filter((value) => !Number.isNaN(value)), () => true];
  const someClass = (holds: (found: Level, k: number) => boolean) => (found: Level) =>
    found.fit.shares.some((_, k) => holds(found, k));
  if (!zero) add('info', always, () => `${options.outcome} is never zero, so only its amount is modelled.`);
  add(
    'info',
    ({ fit }) => fit.shares.length > 1,
    () =>
      'Effects and percentiles hold within a class, and are not centiles of the population. ' +
      'Classes approximate a continuous spread; they are not evidence of distinct kinds of patient.',
  );
  add(
    'warning',
    ({ tooMany }) => !!tooMany && !!options.classes,
    (where) =>
      `At ${where}, the data do not support ${options.classes} classes: one was empty or repeated another. Fewer were fitted.`,
  );
  add(
    'info',
    ({ fit }) => !options.classes && fit.shares.length > 1 && fit.shares.length === options.mostClasses,
    (where) => `At ${where}, BIC chose the most classes that were tried, and might prefer more.`,
  );
  add(
    'info',
    someClass(
      ({ fit }, k) => !!zero && Math.abs(classCoefficients(zero.part, fit.zero, k)[0]) > LOGIT_CAP / 2,
    ),
    (where) =>
      `At ${where}, a class has no zeros, or only zeros. Its intercept is in truth infinite, and that standard error has no meaning.`,
  );
  add(
    'warning',
    someClass(
      ({ fit }, k) =>
        sum(
          data.y.map((value, row) => (Number.isNaN(value) ? 0 : entry(fit.posterior, data.subjects[row], k))),
        ) < 1,
    ),
    (where) => `At ${where}, a class has no positive values, so its amount means nothing.`,
  );
  add(
    'warning',
    ({ fit }) => fit.sigma < COLLAPSED * standardDeviation(amounts),
    (where) => `At ${where}, the scale has collapsed onto tied values. Use fewer classes.`,
  );
  if (options.intervals !== 'none') {
    add(
      'warning',
      ({ draws }) => draws.length === 0,
      (where) =>
        `At ${where}, too many resamples gave no fit, so there are no intervals. Use fewer classes or predictors.`,
    );
    add(
      'info',
      ({ draws }) => draws.length > 0 && draws.length < options.replicates,
      (where) => `At ${where}, a few resamples gave no fit and were left out.`,
    );
  }
  if (options.intervals === 'parametric')
    add(
      'warning',
      always,
      () =>
        'The parametric bootstrap takes the Laplace distribution as true. ' +
        'Its intervals can be three times too narrow; prefer the bootstrap of patients.',
    );
  if (options.lasso)
    add(
      'warning',
      always,
      () => 'After the lasso has chosen terms, intervals and P values are only approximate.',
    );
  return checks;
}

export function selectionPart(setting: Setting, levels: Level[]): Part {
  const { options, positive } = setting;
  const rows = levels.flatMap((level) =>
    level.candidates.map((candidate) => ({
      ...candidate,
      tau: level.tau,
      isUsed: candidate.fit === level.fit,
    })),
  );
  const table = makeTable(
    {
      id: 'selection',
      title: 'Number of classes',
      note: 'Lower AIC and BIC are better. BIC counts patients.',
      supplementary: rows.length === levels.length,
    },
    rows,
    [
      ['tau', 'Quantile', ({ tau }) => tau],
      ['classes', 'Classes', ({ fit }) => fit.shares.length, 'integer'],
      ['logLikelihood', 'Log-likelihood', ({ fit }) => fit.logLikelihood],
      options.lasso && ['lambda', 'λ', ({ lambda }) => lambda],
      options.lasso && ['objective', 'Penalised', ({ fit }) => fit.objective],
      ['parameters', 'Parameters', ({ count }) => count, 'integer'],
      ['aic', 'AIC', ({ aic }) => aic],
      ['bic', 'BIC', ({ bic }) => bic],
      ['used', 'Used', ({ isUsed }) => isUsed],
    ],
  );
  const figure: Figure = {
    id: 'bic',
    title: 'BIC against the number of classes',
    caption: 'Lower is better. Each quantile is shown as the excess over its own best value.',
    supplementary: !!options.classes,
    x: { label: 'Classes', integer: true },
    y: { label: 'BIC above the best', min: 0 },
    layers: levels.map(({ tau, candidates }, color) => ({
      kind: 'line',
      name: levelHeading(tau),
      color,
      x: candidates.map(({ fit }) => fit.shares.length),
      y: candidates.map(({ bic }) => bic - Math.min(...candidates.map((other) => other.bic))),
    })),
  };
  const dropped = ({ fit }: Level) =>
    positive.common
      .filter((_, at) => fit.positive[at] === 0)
      .map((j) => positive.design.coefficients[j].name);
  return {
    summary: options.lasso
      ? levels.map(
          (level) =>
            `At the ${quantileName(level.tau)}, the lasso drops ${listOf(dropped(level)) || 'no term'}.`,
        )
      : [],
    checks: checksOf(setting, levels),
    tables: [table],
    figures: [
      ...(rows.length > levels.length ? [figure] : []),
      ...levels.flatMap((level, at) => lassoFigures(setting, level, at !== levels.length >> 1)),
    ],
  };
}
