/** What can be refused before fitting. */
import type { Sample } from '../../../data/sample';
import { type Design, buildDesign } from '../../../formula/design';
import { sorted } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import { type Statement, parseStatements, takeWeights } from '../common/inputs';
import type { Options } from './fields';

/** Each limit keeps a run within a few seconds. */
const MOST_SUBSET_TERMS = 15;
const MOST_SEARCH_COLUMNS = 60;
const MOST_MATRIX_ROWS = 1000;
const MOST_GROUPS = 1000;
const MOST_SHIFTED_ROWS = 50;

/** Below this the reciprocal of a group's mean square has no finite mean (Fuller and Rao 1978). */
const FEWEST_ROWS_TO_WEIGHT = 3;

export function readStatements(design: Design, options: Options) {
  const names = design.coefficients.map(({ name }) => name);
  const equations = (texts: string[], option: string): Statement[] => {
    const statements = parseStatements(texts, names, option);
    const inequality = statements.find(({ relation }) => relation !== '=');
    if (inequality)
      throw new Refusal(
        `"${inequality.text}" is an inequality. Write it with =, or move it to the restrictions.`,
        option,
      );
    return statements;
  };
  const priorTexts = options.priors.map(({ statement }) => statement);
  return {
    hypotheses: equations(options.hypotheses, 'hypotheses'),
    restrictions: parseStatements(options.restrictions, names, 'restrictions'),
    priors: equations(priorTexts, 'priors').map((statement, i) => ({
      ...statement,
      sd: options.priors[i].sd,
    })),
  };
}

function checkGroups(sample: Sample, { group, errors, varianceTest }: Options): void {
  const weighs = errors === 'group-weights';
  if (group === undefined) {
    if (!weighs && varianceTest !== 'bartlett' && varianceTest !== 'burrFoster') return;
    throw new Refusal(
      'Comparing scatter between groups needs a group column. Choose one ("group").',
      'group',
    );
  }
  const { levels, members } = sample.groups(group);
  if (levels.length > MOST_GROUPS)
    throw new Refusal(
      `${group} has ${levels.length} levels; the most is ${MOST_GROUPS}. Merge some.`,
      'group',
    );
  const fewest = weighs ? FEWEST_ROWS_TO_WEIGHT : 2;
  const small = members.findIndex(({ length }) => length < fewest);
  if (small >= 0) {
    throw new Refusal(
      `${group} ${levels[small]} has fewer than ${fewest} rows${sample.leftOut}, too few to measure its scatter. Merge it with another group.`,
      'group',
    );
  }
}

function checkErrors(sample: Sample, { errors, weights, covariance, time, errorCovariance }: Options): void {
  const estimatesWeights = errors === 'group-weights' || errors === 'smoothed-weights';
  if (weights !== undefined && (estimatesWeights || errors === 'known'))
    throw new Refusal(
      'This choice of scatter sets the weights itself. Remove the weights column, or choose independent rows.',
      'weights',
    );
  if (estimatesWeights && covariance !== 'classical')
    throw new Refusal(
      'Estimated weights come with standard errors of their own. Choose classical standard errors, or independent rows.',
      'covariance',
    );
  if (errors === 'known' && sample.size > MOST_MATRIX_ROWS)
    throw new Refusal(
      `A covariance matrix can have at most ${MOST_MATRIX_ROWS} rows. Use weights or AR(1) errors instead.`,
      'errors',
    );
  if (errors === 'known' && sample.rows.some((row) => row > errorCovariance.length))
    throw new Refusal(
      `The covariance matrix has ${errorCovariance.length} columns. Choose one for each row of the sheet.`,
      'errorCovariance',
    );
  if (errors !== 'known' && errorCovariance.length > 0)
    throw new Refusal(
      'A covariance matrix is given but not used. Set the scatter ("errors") to known, or remove the matrix.',
      'errors',
    );
  const repeats =
    time !== undefined &&
    (errors === 'ar1' || errors === 'ma1') &&
    sorted(sample.numbers(time)).some((value, i, all) => value === all[i - 1]);
  if (repeats)
    throw new Refusal(
      `${time} has the same value in several rows, so they are not one series. For several patients over time, use a repeated-measures analysis.`,
      'time',
    );
}

function checkSearches(sample: Sample, design: Design, options: Options): void {
  const { selection, shiftRows } = options;
  if (selection === 'subsets' && design.terms.length > MOST_SUBSET_TERMS)
    throw new Refusal(
      `All subsets can be tried for at most ${MOST_SUBSET_TERMS} terms. Remove some, or search stepwise.`,
      'selection',
    );
  if (selection !== 'none' && design.x.cols > MOST_SEARCH_COLUMNS)
    throw new Refusal(
      `A search can cover at most ${MOST_SEARCH_COLUMNS} coefficients. Remove some, or use shrinkage.`,
      'selection',
    );
  if (selection !== 'none' && design.terms.length === 0)
    throw new Refusal(
      'There are no predictors to choose among. Add some, or turn the search off.',
      'selection',
    );
  if ((selection === 'stepwise' || options.outlierSearch) && options.fRemove > options.fEnter)
    throw new Refusal(
      'F to remove is above F to enter, so a term could go in and out for ever. Lower it.',
      'fRemove',
    );
  if (options.minque && sample.size > MOST_MATRIX_ROWS)
    throw new Refusal(
      `MINQUE is limited to ${MOST_MATRIX_ROWS} rows. Turn it off, or compare scatter by group.`,
      'minque',
    );
  if (shiftRows.length > MOST_SHIFTED_ROWS)
    throw new Refusal(
      `At most ${MOST_SHIFTED_ROWS} rows can be tested together. For more, add a 0/1 column as a predictor.`,
      'shiftRows',
    );
  const absent = shiftRows.find((row) => !sample.rows.includes(row));
  if (absent)
    throw new Refusal(
      `Row ${absent} is not among the rows analysed. Remove it from the outlier test.`,
      'shiftRows',
    );
}

export function check(sample: Sample, options: Options): void {
  const design = buildDesign(sample, options.predictors, options);
  sample.varying(options.outcome);
  if (options.predictors.includes(options.outcome))
    throw new Refusal(
      `${options.outcome} is both the outcome and a predictor. Remove it from the predictors.`,
      'predictors',
    );
  takeWeights(sample, options.weights);
  checkGroups(sample, options);
  checkErrors(sample, options);
  checkSearches(sample, design, options);
  readStatements(design, options);
  if (options.priorVariance === 'fixed' && options.residualSd === undefined)
    throw new Refusal('The known residual SD is missing. Give it, or let it be estimated.', 'residualSd');
  design.encode(options.predict);
}
