/** From a goal, its answers and a look at the data to analyses, best first, each with its reasons. */
import { type Table, findColumn } from '../../data/table';
import { count } from '../../report/words';
import { findAnalysis } from '../catalogue';
import type { Draft } from '../frame/fields';
import type { Answers, GoalId } from './goals';
import { type Traits, repeatsOf, traitsOf } from './look';

export interface Proposal {
  analysis: string;
  title: string;
  draft: Draft;
  reasons: string[];
}

export interface Advice {
  proposals: Proposal[];
  /** What no proposal allows for. */
  cautions: string[];
}

interface Facts extends Answers {
  table: Table;
  outcome: string;
  traits: Traits;
  /** Sentences on the outcome, each present only where it holds. */
  limits?: string;
  shape?: string;
  repeats?: string;
}

type Maybe<T> = T | false | undefined | '';
const present = <T>(items: Maybe<T>[]) => items.filter((item): item is T => !!item);

/** `variant` is the title of one of the analysis's other entries in the menu. */
function proposal(analysis: string, options: Draft, reasons: Maybe<string>[], variant?: string): Proposal {
  const definition = findAnalysis(analysis);
  const preset = definition.variants?.find(({ title }) => title.startsWith(variant ?? '\0'));
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return {
    analysis,
    title: (preset ?? definition).title,
    draft: { ...preset?.options, ...Object.fromEntries(given) },
    reasons: present(reasons),
  };
}

const advise = (proposals: Maybe<Proposal>[], cautions: Maybe<string>[] = []): Advice => ({
  proposals: present(proposals),
  cautions: present(cautions),
});

function factsOf(table: Table, answers: Answers): Facts {
  const { outcome = '', subject } = answers;
  const traits = outcome
    ? traitsOf(table, outcome)
    : { size: 0, isCategorical: false, beyondLimit: 0, excessZeros: 0, farOut: 0 };
  const { beyondLimit, skewed, farOut } = traits;
  const { subjects = 0, repeated = 0 } = subject ? repeatsOf(table, subject) : {};
  const far = farOut > 0 ? `${outcome} has ${count(farOut, 'value')} far from the rest.` : undefined;
  return {
    ...answers,
    table,
    outcome,
    traits,
    limits:
      beyondLimit > 0 ? `${outcome} has ${count(beyondLimit, 'value')} beyond a detection limit.` : undefined,
    shape: skewed
      ? `${outcome} is skewed to the ${skewed}, so its mean describes the typical patient poorly.`
      : far,
    repeats:
      repeated > 0
        ? `${repeated} of the ${subjects} patients have more than one row, and these rows are not independent.`
        : undefined,
  };
}

const USES_LIMITS = 'This model uses such a value as a limit, and puts no number in its place.';

const needsSubstitute = ({ limits }: Facts) =>
  limits &&
  `${limits} The analyses below cannot use limits: they ask what number to put in their place, which biases the result if there are many.`;

const ignoresRepeats = ({ repeats }: Facts) =>
  repeats &&
  `${repeats} The analyses below take every row for another patient, which makes their intervals too narrow. Keep one row for each patient first.`;

function tobit({ outcome, limits, shape }: Facts, predictors: string[]): Proposal {
  return proposal(
    'nonlinear-regression',
    { outcome, predictors },
    [limits, USES_LIMITS, shape],
    'Regression with',
  );
}

function twoPart({ outcome, subject, traits, repeats }: Facts, predictors: string[]): Maybe<Proposal> {
  return (
    traits.excessZeros > 0 &&
    proposal('two-part-quantile', { outcome, predictors, ...(repeats ? { subject } : { classes: 1 }) }, [
      `${outcome} is zero in ${traits.excessZeros} of ${traits.size} rows.`,
      'Whether it is zero, and how large it is otherwise, are modelled separately.',
    ])
  );
}

function repeatedMeasures(facts: Facts, predictors: string[], random: string[] = []): Maybe<Proposal>[] {
  const { outcome, subject, time, limits, shape, repeats } = facts;
  const options = { outcome, subject, time, predictors, random };
  const mean = proposal('censored-mixed', options, [
    repeats,
    limits && `${limits} ${USES_LIMITS}`,
    'It compares means, and allows for each patient’s own level.',
  ]);
  const percentiles = proposal('quantile-mixed', options, [
    repeats,
    shape,
    'It follows the low, typical and high readings, and resists outliers.',
  ]);
  return [!limits && twoPart(facts, predictors), ...(shape ? [percentiles, mean] : [mean, percentiles])];
}

function groups(facts: Facts): Advice {
  const { outcome, group, traits, limits, shape, repeats } = facts;
  const options = { outcome, group };
  if (traits.isCategorical)
    return advise(
      [proposal('compare-groups', options, [`${outcome} holds categories, so proportions are compared.`])],
      [ignoresRepeats(facts)],
    );
  // A regression would take numbered groups for a dose.
  const isNumbered =
    findColumn(facts.table, group!)!.type === 'number' && !traitsOf(facts.table, group!).isCategorical;
  const numbered =
    isNumbered &&
    `${group} holds numbers. Change its type to categories first, or the model will fit one trend across them.`;
  if (repeats) return advise(repeatedMeasures(facts, [group!]), [numbered]);
  if (limits) return advise([tobit(facts, [group!])], [numbered]);
  return advise([
    shape
      ? proposal('compare-groups', { ...options, method: 'ranks' }, [
          shape,
          'Ranks are compared, and the typical difference is estimated.',
        ])
      : proposal('compare-groups', { ...options, method: 'means' }, [
          `${outcome} is fairly symmetric with no far-out values, so means are compared.`,
        ]),
    proposal('qanova', { outcome, factors: [group] }, [
      'It compares the medians themselves, even where the groups differ in spread.',
    ]),
    proposal('scale-comparisons', options, ['Choose this if the question is which group varies more.']),
  ]);
}

function depends(facts: Facts): Advice {
  const { outcome, predictors = [], traits, limits, shape, repeats } = facts;
  if (traits.isCategorical)
    return advise(
      [
        proposal(
          'compare-groups',
          { outcome, group: predictors.find((name) => traitsOf(facts.table, name).isCategorical) },
          ['It compares the proportions across one grouping at a time, without adjustment.'],
        ),
      ],
      [
        `${outcome} holds categories. Ogive has no logistic regression that reports adjusted odds ratios.`,
        ignoresRepeats(facts),
      ],
    );
  if (repeats) return advise(repeatedMeasures(facts, predictors));
  if (limits) return advise([tobit(facts, predictors)]);
  const options = { outcome, predictors };
  const mean = proposal('linear-regression', options, [
    !shape && `${outcome} is fairly symmetric with no far-out values.`,
    'It gives each predictor’s effect on the mean.',
  ]);
  const percentiles = proposal('quantile-regression', options, [
    shape,
    'It gives each predictor’s effect on low, typical and high values, and resists outliers.',
  ]);
  return advise([twoPart(facts, predictors), ...(shape ? [percentiles, mean] : [mean, percentiles])]);
}

function course(facts: Facts): Advice {
  const { time, group, subject, repeats } = facts;
  if (!repeats)
    return advise(
      [],
      [
        `No ${subject} has more than one row. If each visit has its own column, reshape the sheet from wide to long first.`,
      ],
    );
  return advise(repeatedMeasures(facts, present([time, group, group && `${group}:${time}`]), [time!]));
}

function curve(facts: Facts): Advice {
  const { outcome, x = '', subject, limits, repeats } = facts;
  const isDose = /^(dose|conc)/i.test(x);
  const shape = isDose
    ? `${x} looks like a dose, so the usual dose-response curve is filled in. The wizard offers others.`
    : 'Choose the curve’s shape in the wizard.';
  const options = { outcome, curve: isDose ? 'dose-response-4' : undefined };
  const limited = limits && `${limits} ${USES_LIMITS}`;
  if (!repeats)
    return advise([
      proposal('nonlinear-regression', { ...options, x }, [shape, limited, 'The fit resists outliers.']),
    ]);
  const repeated = { ...options, subject, time: x };
  return advise([
    proposal('censored-nonlinear-mixed', repeated, [repeats, limited, shape]),
    !limits &&
      proposal('robust-nonlinear-mixed', repeated, [
        'Choose this if some patients may follow an unusual course.',
      ]),
  ]);
}

function monitor(facts: Facts): Advice {
  const { outcome, group } = facts;
  return advise(
    group
      ? [
          proposal('sd-control-chart', { outcome, group }, [
            `It asks whether the spread within each ${group} stays the same.`,
          ]),
        ]
      : [
          proposal('structural-breaks', { outcome }, [
            'It looks for abrupt changes of level, and dates them. Rows are taken in the sheet’s order.',
          ]),
          proposal('quantile-trend', { outcome }, ['Choose this for a gradual drift.']),
        ],
    [needsSubstitute(facts)],
  );
}

/** For goals that one analysis answers. */
const single = (facts: Facts, ...proposals: Proposal[]) =>
  advise(proposals, [needsSubstitute(facts), ignoresRepeats(facts)]);

const RULES: Record<GoalId, (facts: Facts) => Advice> = {
  groups,
  depends,
  course,
  curve,
  monitor,
  describe: ({ group }) =>
    advise([
      proposal('describe', { group }, [
        'It gives means, medians and counts, with missing values and values beyond a limit.',
      ]),
    ]),
  pairs: (facts) => {
    const options = { outcome: facts.outcome, baseline: facts.baseline };
    return single(
      facts,
      proposal('one-sample-location', options, [
        'Each patient is compared with themself.',
        'The signed-rank test is exact and resists outliers.',
      ]),
      proposal('quantile-test', options, [
        'It gives the median change, and does not assume that the changes are symmetric.',
      ]),
    );
  },
  target: (facts) =>
    single(
      facts,
      proposal('quantile-test', { outcome: facts.outcome }, [
        facts.shape,
        'It gives the median with an exact interval. Enter the known value in the wizard to test against it.',
      ]),
    ),
  centiles: (facts) =>
    single(
      facts,
      proposal(
        'quantile-bands',
        { outcome: facts.outcome, predictors: [facts.x] },
        [`It draws smooth centiles against ${facts.x} without assuming a normal distribution.`, facts.shape],
        'Centile',
      ),
    ),
  outliers: (facts) =>
    single(
      facts,
      proposal('tail-boxplot', { outcome: facts.outcome, group: facts.group }, [
        facts.shape,
        'It allows for long tails, where an ordinary box plot flags many sound values.',
      ]),
    ),
  agreement: (facts) =>
    single(
      facts,
      proposal(
        'orthogonal-curve-fit',
        { outcome: facts.outcome, x: facts.x },
        ['Both methods have errors, which ordinary regression ignores.'],
        'Compare two',
      ),
    ),
  plan: () =>
    advise(
      [
        proposal('location-power', {}, [
          'It gives the number of patients for a before-and-after or one-sample study.',
        ]),
      ],
      ['Ogive does not plan comparisons of separate groups.'],
    ),
};

/** Every question that is not optional must have been answered. */
export function propose(goal: GoalId, answers: Answers, table: Table): Advice {
  const { outcome, predictors = [], ...others } = answers;
  if (outcome && [...predictors, ...Object.values(others)].includes(outcome))
    return advise([], [`${outcome} is chosen twice. Choose another column for one of the questions.`]);
  return RULES[goal](factsOf(table, answers));
}
