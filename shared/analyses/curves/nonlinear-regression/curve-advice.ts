/** Advice where the data and the chosen curve do not suit each other. */
import { EXACT } from '../../../data/table';
import { extent } from '../../../numeric/summaries';
import type { Check } from '../../../report/result';
import { formatNumber, listOf } from '../../../report/words';
import type { Fitted } from './fitting';
import type { Setup } from './setup';

/** So many rows at the very lowest or highest value are seldom chance. */
const PILE = { share: 0.2, rows: 5 };
/** Values of x this many times their own range away from zero, such as years, say nothing about the curve there. */
const FAR_FROM_ZERO = 10;

/** A sentence, with its leading space, for a curve that could not be fitted; empty where nothing is known. */
export function likelyCause({ model, sample }: Setup, undetermined: string[]): string {
  const { library, pooled, variables, x } = model!;
  const distinct = new Set(sample.numbers(x)).size;
  if (variables.length === 1 && distinct < pooled.parameters.length)
    return ` ${x} has only ${distinct} different values, and a curve needs at least one for each of its ${pooled.parameters.length} parameters.`;
  if (undetermined.includes('e'))
    return ' Here e is taken as a parameter: for the exponential, write exp(…).';
  return library?.overDose && library.parameters.some(({ positive }) => positive)
    ? ' This happens when the response is flat, jumps between two neighbouring doses, or does not level off.'
    : '';
}

function piledValues({ limits: { values, sides }, options }: Setup): string[] {
  const measured = values.filter((_, i) => sides[i] === EXACT);
  return extent(measured).flatMap((end, side) => {
    const rows = measured.filter((value) => value === end).length;
    if (rows < Math.max(PILE.rows, PILE.share * values.length)) return [];
    return (
      `${rows} rows share the ${side ? 'highest' : 'lowest'} value of ${options.outcome}, ${end}. ` +
      `If it stands for a limit, enter it as the ${side ? 'upper' : 'lower'} limit of the assay; ` +
      'taken as exact, it can make the intervals too narrow.'
    );
  });
}

function libraryAdvice({ model, fit, sample, options }: Fitted): string[] {
  if (!model?.library) return [];
  const { parameters, library, x } = model;
  const [low, high] = extent(sample.numbers(x));
  const namesWhere = (holds: (value: number) => boolean) =>
    parameters.filter(({ positive }, j) => positive && holds(fit.theta[j])).map(({ name }) => name);
  const [negative, beyond] = [
    namesWhere((value) => value <= 0),
    namesWhere((value) => value > high || (value > 0 && value < low)),
  ];
  const rates = parameters.filter(
    ({ base, kind }, j) =>
      kind === 'value' && /rate$/i.test(base) && !base.startsWith('log') && fit.theta[j] < 0,
  );
  const notes: [boolean, string][] = [
    [
      negative.length > 0,
      `${listOf(negative)} came out negative, which has no meaning: the data do not level off as this curve does. Choose another curve.`,
    ],
    [
      beyond.length > 0,
      `The estimate of ${listOf(beyond)} lies outside the values of ${x} that were studied ` +
        `(${formatNumber(low)} to ${formatNumber(high)}), so it is an extrapolation. ` +
        'If a plateau is known, fix it.',
    ],
    [
      rates.length > 0 && library.id !== 'gompertz',
      `${listOf(rates.map(({ name }) => name))} came out negative: ` +
        'the data run the other way from this curve, so no half-life or doubling time is given for it.',
    ],
    [
      low > FAR_FROM_ZERO * (high - low) &&
        library.parameters.some(({ name }) => name === 'initial' || name === 'fast'),
      `${x} starts at ${low}, so the value at zero lies far from the data. Compute ${x} − ${low} as a new column and use that.`,
    ],
    [
      library.formula.includes('dose') && options.dose === undefined,
      'No dose was chosen, so the clearance and volume are for a dose of 1. Multiply them by the dose given.',
    ],
  ];
  return notes.filter(([holds]) => holds).map(([, message]) => message);
}

export function shapeChecks(fitted: Fitted): Check[] {
  return [...libraryAdvice(fitted), ...piledValues(fitted)].map((message) => ({ level: 'warning', message }));
}
