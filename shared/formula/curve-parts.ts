/** The parameters, guesses and derived quantities that the library's curves are put together from. */
import type { Guess } from './starts';

/** Whether a quantity is in the units of the horizontal axis or of the outcome. */
export type UnitOf = 'x' | 'y';

export interface LibraryParameter {
  name: string;
  /** Completes "The …". */
  meaning: string;
  /** Its value in the thumbnail, where x runs from 0 to 10. */
  example: number;
  unit?: UnitOf;
  /** Its interval is made on the log scale. */
  positive?: boolean;
  /** Left out where the curve is linear in it. */
  guess?: Guess;
}

export interface DerivedQuantity {
  /** Completes "The …". */
  name: string;
  formula: string;
  unit?: UnitOf;
  /** Its interval is made on the log scale. */
  positive?: boolean;
}

export const rates: Guess = ({ span }) =>
  [0.1, 0.3, 1, 2, 4, 8, 16, 40, 100].map((multiple) => multiple / span);
export const logRates: Guess = (scales) => rates(scales).map(Math.log);
export const positions: Guess = ({ x, span }) => [
  x[0],
  x[1],
  x[2],
  x[3],
  x[4],
  x[0] + span / 2,
  x[4] + span / 4,
];
export const widths: Guess = ({ span }) => [0.02, 0.05, 0.12, 0.3].map((share) => share * span);
const doses: Guess = (scales) => [...scales.doses, 4 * scales.doses.at(-1)!];
export const steepness: Guess = () => [0.5, 1, 2, 4];
const asymmetries: Guess = () => [0.4, 1, 2.5];
export const logLevels: Guess = ({ y }) => y.slice(1).map((value) => value * Math.LN10);
export const logClearances: Guess = ({ y, span, amount }) =>
  [0.3, 1, 3].map((multiple) => Math.log(Math.abs((multiple * amount) / (y[3] * span))));
export const eitherSign =
  (guess: Guess): Guess =>
  (scales) =>
    guess(scales).flatMap((value) => [value, -value]);

export const linear = (name: string, meaning: string, example: number, unit?: UnitOf): LibraryParameter => ({
  name,
  meaning,
  example,
  unit,
});
export const shape = (name: string, meaning: string, example: number, guess: Guess, unit?: UnitOf) => ({
  ...linear(name, meaning, example, unit),
  guess,
});
export const dose = (name: string, meaning: string, example: number) => ({
  ...shape(name, meaning, example, doses, 'x'),
  positive: true,
});
export const positive = (name: string, formula: string, unit?: UnitOf): DerivedQuantity => ({
  name,
  formula,
  unit,
  positive: true,
});
export const halfLife = (rate: string, name = 'half-life') => positive(name, `log(2)/${rate}`, 'x');
export const twoHalfLives = (fast: string, slow: string) => [
  halfLife(fast, 'fast half-life'),
  halfLife(slow, 'slow half-life'),
];
export const effectiveDoses = (ed50: string, ed90: string) => [
  positive('ED50 (dose for half the effect)', ed50, 'x'),
  positive('ED90 (dose for 90% of the effect)', ed90, 'x'),
];

export const initial = linear('initial', 'value at zero', 1, 'y');
export const plateau = linear('plateau', 'final plateau', 0.2, 'y');
export const decayRate = shape('rate', 'rate of decay', 0.4, eitherSign(rates));
export const midpoint = shape('midpoint', 'position of the halfway point', 5, positions, 'x');
export const scale = shape('scale', 'distance from halfway to 73% of the change', 1, widths, 'x');
export const plateaus = [
  linear('left', 'plateau on the left', 0.2, 'y'),
  linear('right', 'plateau on the right', 1, 'y'),
];
export const emax = [
  linear('e0', 'response at zero dose', 0.2, 'y'),
  linear('emax', 'largest change from zero dose', 1, 'y'),
];
export const ed50 = dose('ed50', 'ED50 (dose for half the effect)', 3);
export const hill = shape('hill', 'steepness (Hill coefficient)', 4, steepness);
export const asymmetry = shape('asymmetry', 'asymmetry (1 is symmetric)', 0.4, asymmetries);
export const responses = [
  linear('baseline', 'response at zero dose', 1, 'y'),
  linear('plateau', 'response at very high doses', 0.1, 'y'),
];
export const phases = [
  linear('fast', 'size of the fast phase', 1, 'y'),
  linear('slow', 'size of the slow phase', 0.6, 'y'),
];
export const twoRates = [
  shape('fastRate', 'rate of the fast phase', 2, rates),
  shape('slowRate', 'rate of the slow phase', 0.1, rates),
];
