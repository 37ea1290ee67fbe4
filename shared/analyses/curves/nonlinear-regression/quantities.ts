/** A curve's parameters and derived quantities, their comparison between groups, and the sentences that tell them. */
import { parseCurve } from '../../../formula/curve';
import type { Profile } from '../../../formula/design';
import { type Expression, namesIn } from '../../../formula/expression';
import { extent } from '../../../numeric/summaries';
import { estimatePhrase, listOf } from '../../../report/words';
import type { Inference } from '../../present/coefficients';
import type { Fitted } from './fitting';
import { type Linearized, intervalMaker, linearizeRows, parameterAt } from './inference';

const MOST_GROUPS_TOLD = 4;
/** A dose or half-life whose limits differ by this factor is not worth a number in the summary. */
const WIDEST_RATIO = 1e4;
/** Nor is a plateau whose interval is this many times the range of the outcome. */
const WIDEST_LEVEL = 50;

/** A parameter or a derived quantity: one value, or one for each group. */
interface Quantity {
  name: string;
  /** Starts a sentence. */
  words: string;
  unit?: string;
  positive?: boolean;
  values: (Linearized & { level?: string; isOpen?: boolean })[];
}

export function parameterQuantities(fitted: Fitted, open: string[]): Quantity[] {
  const { parameters, library } = fitted.model!;
  const [low, high] = extent(fitted.limits.values);
  const infer = intervalMaker(fitted);
  function isVague(j: number): boolean {
    const known = library?.parameters.find(
      ({ name }) => name === parameters[j].name || (parameters[j].level && name === parameters[j].base),
    );
    const { lower, upper } = infer(parameterAt(fitted, j));
    return library?.id !== 'linear' && known?.unit === 'y' && upper - lower > WIDEST_LEVEL * (high - low);
  }
  const byName = new Map<string, Quantity>();
  parameters.forEach(({ name: own, base, kind, meaning, unit, positive, level }, j) => {
    const name = kind === 'value' ? base : own;
    const hasEffects =
      kind === 'value' && parameters.some((other) => other.base === base && other.kind === 'effect');
    const plain = meaning
      ? `The ${meaning}`
      : kind === 'value'
        ? `Parameter ${name}`
        : `The change in ${name.replace(' ~ ', ' with ')}`;
    const words = hasEffects ? `${plain}, with its predictors at zero or their reference level,` : plain;
    if (!byName.has(name)) byName.set(name, { name, words, unit, positive, values: [] });
    byName
      .get(name)!
      .values.push({ ...parameterAt(fitted, j), level, isOpen: open.includes(own) || isVague(j) });
  });
  return [...byName.values()];
}

export function derivedQuantities(fitted: Fitted): Quantity[] {
  const { model, options, sample, series } = fitted;
  const { library, parameters, quantityAt, x } = model!;
  function valuesOf(formula: Expression): Quantity['values'] {
    const differs = parameters.some(
      ({ base, level }) => level !== undefined && namesIn(formula).includes(base),
    );
    const levels = differs ? series!.levels : [undefined];
    const profiles = levels.map((level): Profile => (level === undefined ? {} : { [series!.name]: level }));
    return linearizeRows(fitted, quantityAt(formula, profiles)).map((value, g) => ({
      ...value,
      level: levels[g],
    }));
  }
  const known = (library?.derived ?? [])
    .filter(({ formula }) => !model!.pooled.parameters.includes(formula))
    .map(({ name, formula, unit, positive }) => ({
      name,
      words: `The ${name}`,
      unit: unit && sample.unit(unit === 'x' ? x : options.outcome),
      positive,
      values: valuesOf(parseCurve(formula)),
    }))
    // A half-life has no meaning where the curve turns out to rise.
    .map((quantity) => ({
      ...quantity,
      values: quantity.values.map((at) =>
        quantity.positive && at.value <= 0 ? { ...at, value: NaN, gradient: at.gradient.map(() => NaN) } : at,
      ),
    }));
  return [
    ...known,
    ...fitted.formulas.map((formula, j) => ({
      name: options.derived[j],
      words: `The quantity ${options.derived[j]}`,
      values: valuesOf(formula),
    })),
  ];
}

type Contrast = Required<Inference> & {
  quantity: Quantity;
  level: string;
  reference: string;
  isRatio: boolean;
};

/** Each group against the first: a ratio for quantities that are positive, and otherwise a difference. */
export function groupContrasts(fitted: Fitted, quantities: Quantity[]): Contrast[] {
  const infer = intervalMaker(fitted);
  return quantities.flatMap((quantity) => {
    const [first, ...others] = quantity.values;
    return others.map((other) => {
      const isRatio = quantity.positive === true && first.value > 0 && other.value > 0;
      const [a, b] = isRatio ? [1 / other.value, 1 / first.value] : [1, 1];
      const value = isRatio ? Math.log(other.value / first.value) : other.value - first.value;
      const found = infer({
        value,
        gradient: other.gradient.map((slope, j) => a * slope - b * first.gradient[j]),
      });
      const ratio = isRatio && {
        estimate: Math.exp(value),
        lower: Math.exp(found.lower),
        upper: Math.exp(found.upper),
      };
      return { ...found, ...ratio, quantity, level: other.level!, reference: first.level!, isRatio };
    });
  });
}

export function quantitySentences(fitted: Fitted, quantity: Quantity, contrasts: Contrast[]): string[] {
  const { level } = fitted.options;
  const infer = intervalMaker(fitted);
  const isUndetermined = (at: Quantity['values'][number]) => {
    const { lower, upper } = infer(at, quantity.positive);
    return at.isOpen || (quantity.positive && (at.value <= 0 || upper > WIDEST_RATIO * lower));
  };
  const told = quantity.values
    .filter(({ value }) => Number.isFinite(value))
    .map((at) => {
      const { p, ...interval } = infer(at, quantity.positive);
      const phrase = isUndetermined(at)
        ? 'not determined by these data'
        : estimatePhrase(quantity.name.includes(' ~ ') ? { ...interval, p } : interval, level, quantity.unit);
      return phrase + (at.level === undefined ? '' : ` for ${at.level}`);
    });
  if (told.length === 0) return [];
  const own = contrasts.filter((contrast) => contrast.quantity === quantity);
  const comparison =
    own.length === 1 && Number.isFinite(own[0].estimate) && !quantity.values.some(isUndetermined)
      ? own[0]
      : undefined;
  const against =
    comparison &&
    ` The ${comparison.isRatio ? 'ratio' : 'difference'}, ${comparison.level} against ` +
      `${comparison.reference}, is ` +
      `${estimatePhrase(comparison, level, comparison.isRatio ? undefined : quantity.unit)}.`;
  return [`${quantity.words} is ${listOf(told, MOST_GROUPS_TOLD)}.${against ?? ''}`];
}
