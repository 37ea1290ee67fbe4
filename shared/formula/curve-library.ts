/** Ready-made curves in `x`, each with the meaning of its parameters and what can be derived from them. */
import { grid } from '../numeric/summaries';
import { curveValues, parseCurve } from './curve';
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

export interface LibraryCurve {
  id: string;
  title: string;
  /** In `x`, the parameters and perhaps `dose`. */
  formula: string;
  parameters: LibraryParameter[];
  derived: DerivedQuantity[];
  /** x is a dose or a concentration: never negative, and often best seen on a log axis. */
  overDose?: boolean;
  /** Swapping each pair gives the same curve. By convention the first pair is in decreasing order. */
  mirror?: [string, string][];
}

const rates: Guess = ({ span }) => [0.1, 0.3, 1, 2, 4, 8, 16, 40, 100].map((multiple) => multiple / span);
const logRates: Guess = (scales) => rates(scales).map(Math.log);
const positions: Guess = ({ x, span }) => [x[0], x[1], x[2], x[3], x[4], x[0] + span / 2, x[4] + span / 4];
const widths: Guess = ({ span }) => [0.02, 0.05, 0.12, 0.3].map((share) => share * span);
const doses: Guess = (scales) => [...scales.doses, 4 * scales.doses.at(-1)!];
const steepness: Guess = () => [0.5, 1, 2, 4];
const asymmetries: Guess = () => [0.4, 1, 2.5];
const logLevels: Guess = ({ y }) => y.slice(1).map((value) => value * Math.LN10);
const logClearances: Guess = ({ y, span, amount }) =>
  [0.3, 1, 3].map((multiple) => Math.log(Math.abs((multiple * amount) / (y[3] * span))));
const eitherSign =
  (guess: Guess): Guess =>
  (scales) =>
    guess(scales).flatMap((value) => [value, -value]);

const linear = (name: string, meaning: string, example: number, unit?: UnitOf): LibraryParameter => ({
  name,
  meaning,
  example,
  unit,
});
const shape = (name: string, meaning: string, example: number, guess: Guess, unit?: UnitOf) => ({
  ...linear(name, meaning, example, unit),
  guess,
});
const dose = (name: string, meaning: string, example: number) => ({
  ...shape(name, meaning, example, doses, 'x'),
  positive: true,
});
const positive = (name: string, formula: string, unit?: UnitOf): DerivedQuantity => ({
  name,
  formula,
  unit,
  positive: true,
});
const halfLife = (rate: string, name = 'half-life') => positive(name, `log(2)/${rate}`, 'x');
const twoHalfLives = (fast: string, slow: string) => [
  halfLife(fast, 'fast half-life'),
  halfLife(slow, 'slow half-life'),
];
const effectiveDoses = (ed50: string, ed90: string) => [
  positive('ED50 (dose for half the effect)', ed50, 'x'),
  positive('ED90 (dose for 90% of the effect)', ed90, 'x'),
];

const initial = linear('initial', 'value at zero', 1, 'y');
const plateau = linear('plateau', 'final plateau', 0.2, 'y');
const decayRate = shape('rate', 'rate of decay', 0.4, eitherSign(rates));
const midpoint = shape('midpoint', 'position of the halfway point', 5, positions, 'x');
const scale = shape('scale', 'distance from halfway to 73% of the change', 1, widths, 'x');
const plateaus = [
  linear('left', 'plateau on the left', 0.2, 'y'),
  linear('right', 'plateau on the right', 1, 'y'),
];
const emax = [
  linear('e0', 'response at zero dose', 0.2, 'y'),
  linear('emax', 'largest change from zero dose', 1, 'y'),
];
const ed50 = dose('ed50', 'ED50 (dose for half the effect)', 3);
const hill = shape('hill', 'steepness (Hill coefficient)', 4, steepness);
const asymmetry = shape('asymmetry', 'asymmetry (1 is symmetric)', 0.4, asymmetries);
const responses = [
  linear('baseline', 'response at zero dose', 1, 'y'),
  linear('plateau', 'response at very high doses', 0.1, 'y'),
];
const phases = [
  linear('fast', 'size of the fast phase', 1, 'y'),
  linear('slow', 'size of the slow phase', 0.6, 'y'),
];
const twoRates = [
  shape('fastRate', 'rate of the fast phase', 2, rates),
  shape('slowRate', 'rate of the slow phase', 0.1, rates),
];

export const CURVE_LIBRARY: LibraryCurve[] = [
  {
    id: 'linear',
    title: 'Straight line',
    formula: 'intercept + slope*x',
    parameters: [linear('intercept', 'value at zero', 0, 'y'), linear('slope', 'change for each unit', 1)],
    derived: [],
  },
  {
    id: 'exponential-decay',
    title: 'Exponential decay',
    formula: 'initial*exp(-rate*x)',
    parameters: [initial, decayRate],
    derived: [halfLife('rate')],
  },
  {
    id: 'decay-to-plateau',
    title: 'Decay to a plateau',
    formula: 'plateau + (initial - plateau)*exp(-rate*x)',
    parameters: [initial, plateau, { ...decayRate, example: 0.8 }],
    derived: [halfLife('rate')],
  },
  {
    id: 'exponential-growth',
    title: 'Exponential growth',
    formula: 'initial*exp(rate*x)',
    parameters: [initial, { ...decayRate, meaning: 'rate of growth' }],
    derived: [halfLife('rate', 'doubling time')],
  },
  {
    id: 'two-phase-decay',
    title: 'Two-phase decay',
    formula: 'fast*exp(-fastRate*x) + slow*exp(-slowRate*x)',
    parameters: [phases[0], twoRates[0], phases[1], twoRates[1]],
    derived: twoHalfLives('fastRate', 'slowRate'),
    mirror: [
      ['fastRate', 'slowRate'],
      ['fast', 'slow'],
    ],
  },
  {
    id: 'biexponential',
    title: 'Two-phase decay, log rates',
    formula: 'fast*exp(-exp(logFastRate)*x) + slow*exp(-exp(logSlowRate)*x)',
    parameters: [
      phases[0],
      shape('logFastRate', 'log of the fast rate', 0.7, logRates),
      phases[1],
      shape('logSlowRate', 'log of the slow rate', -2, logRates),
    ],
    derived: twoHalfLives('exp(logFastRate)', 'exp(logSlowRate)'),
    mirror: [
      ['logFastRate', 'logSlowRate'],
      ['fast', 'slow'],
    ],
  },
  {
    id: 'viral-decay',
    title: 'Two-phase decay of a log10 outcome',
    formula: 'log10(exp(logFast - fastRate*x) + exp(logSlow - slowRate*x))',
    parameters: [
      shape('logFast', 'natural log of the size of the fast phase', 12, logLevels),
      twoRates[0],
      shape('logSlow', 'natural log of the size of the slow phase', 7, logLevels),
      twoRates[1],
    ],
    derived: twoHalfLives('fastRate', 'slowRate'),
    mirror: [
      ['fastRate', 'slowRate'],
      ['logFast', 'logSlow'],
    ],
  },
  {
    id: 'asymptotic',
    title: 'Rise to a plateau (asymptotic)',
    formula: 'plateau + (initial - plateau)*exp(-rate*x)',
    parameters: [
      initial,
      { ...plateau, example: 3 },
      { ...decayRate, meaning: 'rate of approach to the plateau' },
    ],
    derived: [halfLife('rate', 'time to get halfway')],
  },
  {
    id: 'michaelis-menten',
    title: 'Michaelis-Menten',
    formula: 'vmax*x/(km + x)',
    parameters: [
      linear('vmax', 'largest response', 1, 'y'),
      dose('km', 'concentration for half the largest response', 1),
    ],
    derived: [positive('initial slope (vmax/km)', 'vmax/km')],
    overDose: true,
  },
  {
    id: 'emax',
    title: 'Emax',
    formula: 'e0 + emax*x/(ed50 + x)',
    parameters: [...emax, ed50],
    derived: effectiveDoses('ed50', '9*ed50'),
    overDose: true,
  },
  {
    id: 'sigmoid-emax',
    title: 'Sigmoid Emax (Hill)',
    formula: 'e0 + emax/(1 + (x/ed50)^-hill)',
    parameters: [...emax, ed50, hill],
    derived: effectiveDoses('ed50', 'ed50*9^(1/hill)'),
    overDose: true,
  },
  {
    id: 'dose-response-4',
    title: 'Dose-response, 4 parameters (4PL)',
    formula: 'plateau + (baseline - plateau)/(1 + (x/ed50)^hill)',
    parameters: [...responses, ed50, hill],
    derived: effectiveDoses('ed50', 'ed50*9^(1/hill)'),
    overDose: true,
  },
  {
    id: 'dose-response-5',
    title: 'Dose-response, 5 parameters (5PL)',
    formula: 'plateau + (baseline - plateau)/(1 + (x/bend)^hill)^asymmetry',
    parameters: [...responses, dose('bend', 'dose near the bend', 2), hill, asymmetry],
    derived: effectiveDoses('bend*(2^(1/asymmetry) - 1)^(1/hill)', 'bend*(10^(1/asymmetry) - 1)^(1/hill)'),
    overDose: true,
  },
  {
    id: 'logistic-3',
    title: 'Logistic, 3 parameters',
    formula: 'asymptote/(1 + exp((midpoint - x)/scale))',
    parameters: [linear('asymptote', 'plateau', 1, 'y'), midpoint, { ...scale, guess: eitherSign(widths) }],
    derived: [{ name: 'steepest slope', formula: 'asymptote/(4*scale)' }],
  },
  {
    id: 'logistic-4',
    title: 'Logistic, 4 parameters',
    formula: 'left + (right - left)/(1 + exp((midpoint - x)/scale))',
    parameters: [...plateaus, midpoint, { ...scale, example: 0.6 }],
    derived: [{ name: 'steepest slope', formula: '(right - left)/(4*scale)' }],
  },
  {
    id: 'logistic-5',
    title: 'Logistic, 5 parameters',
    formula: 'left + (right - left)/(1 + exp((bend - x)/scale))^asymmetry',
    parameters: [
      ...plateaus,
      shape('bend', 'position of the bend', 7, positions, 'x'),
      shape('scale', 'width of the change', 0.5, widths, 'x'),
      asymmetry,
    ],
    derived: [
      { name: 'position of the halfway point', formula: 'bend - scale*log(2^(1/asymmetry) - 1)', unit: 'x' },
    ],
  },
  {
    id: 'inverted-s',
    title: 'S-shaped fall with a late slope',
    formula: 'floor + drop/(1 + exp((x - midpoint)/scale)) + slope*x',
    parameters: [
      linear('floor', 'level of the late line at zero', 0, 'y'),
      linear('drop', 'size of the fall', 1, 'y'),
      { ...midpoint, example: 3 },
      { ...scale, example: 0.5 },
      linear('slope', 'late slope', 0.04),
    ],
    derived: [],
  },
  {
    id: 'gompertz',
    title: 'Gompertz growth',
    formula: 'asymptote*exp(-exp(-rate*(x - inflection)))',
    parameters: [
      linear('asymptote', 'plateau', 1, 'y'),
      shape('rate', 'rate of growth', 0.7, eitherSign(rates)),
      shape('inflection', 'position of the fastest growth', 3, positions, 'x'),
    ],
    derived: [
      { name: 'steepest slope', formula: 'asymptote*rate/exp(1)' },
      { name: 'position of the halfway point', formula: 'inflection - log(log(2))/rate', unit: 'x' },
    ],
  },
  {
    id: 'power',
    title: 'Power (allometric)',
    formula: 'coefficient*x^exponent',
    parameters: [
      linear('coefficient', 'value at one', 1, 'y'),
      shape('exponent', 'exponent', 0.5, eitherSign(steepness)),
    ],
    derived: [positive('ratio for each doubling', '2^exponent')],
    overDose: true,
  },
  {
    id: 'one-compartment-oral',
    title: 'One compartment, oral dose',
    formula:
      'dose*exp(logKe + logKa - logCl)*(exp(-exp(logKe)*x) - exp(-exp(logKa)*x))/(exp(logKa) - exp(logKe))',
    parameters: [
      shape('logKe', 'log of the elimination rate', -1.3, logRates),
      shape('logKa', 'log of the absorption rate', 0.4, (scales) =>
        logRates(scales).map((value) => value + 0.3),
      ),
      shape('logCl', 'log of the clearance', 0, logClearances),
    ],
    derived: [
      halfLife('exp(logKe)', 'elimination half-life'),
      positive('time of the peak', '(logKa - logKe)/(exp(logKa) - exp(logKe))', 'x'),
      positive('apparent clearance', 'exp(logCl)'),
      positive('apparent volume', 'exp(logCl - logKe)'),
    ],
    mirror: [['logKa', 'logKe']],
  },
];

export function findLibraryCurve(id: unknown): LibraryCurve | undefined {
  return CURVE_LIBRARY.find((curve) => curve.id === id);
}

/** The curve's typical shape at equally spaced x. */
export function thumbnail({ formula, parameters }: LibraryCurve, points = 41): Float64Array {
  const columns = [
    { name: 'x', values: grid(0, 10, points) },
    { name: 'dose', values: new Float64Array(points).fill(1) },
  ];
  const curve = {
    formula: parseCurve(formula),
    parameters: parameters.map(({ name }) => name),
    columns,
    size: points,
  };
  return curveValues(
    curve,
    parameters.map(({ example }) => example),
  );
}
