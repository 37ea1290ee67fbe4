/** Ready-made curves in `x`, each with the meaning of its parameters and what can be derived from them. */
import { grid } from '../numeric/summaries';
import { curveValues, parseCurve } from './curve';
import {
  type DerivedQuantity,
  type LibraryParameter,
  asymmetry,
  decayRate,
  dose,
  ed50,
  effectiveDoses,
  eitherSign,
  emax,
  halfLife,
  hill,
  initial,
  linear,
  logClearances,
  logLevels,
  logRates,
  midpoint,
  phases,
  plateau,
  plateaus,
  positions,
  positive,
  rates,
  responses,
  scale,
  shape,
  steepness,
  twoHalfLives,
  twoRates,
  widths,
} from './curve-parts';

export interface LibraryCurve {
  id: string;
  title: string;
  /** When to choose it. */
  use: string;
  /** In `x`, the parameters and perhaps `dose`. */
  formula: string;
  parameters: LibraryParameter[];
  derived: DerivedQuantity[];
  /** x is a dose or a concentration: never negative, and often best seen on a log axis. */
  overDose?: boolean;
  /** Swapping each pair gives the same curve. By convention the first pair is in decreasing order. */
  mirror?: [string, string][];
}

const doseCurves: LibraryCurve[] = [
  {
    id: 'dose-response-4',
    title: 'Dose-response, 4 parameters (4PL)',
    use: 'The usual curve for an ED50, EC50 or IC50, rising or falling.',
    formula: 'plateau + (baseline - plateau)/(1 + (x/ed50)^hill)',
    parameters: [...responses, ed50, hill],
    derived: effectiveDoses('ed50', 'ed50*9^(1/hill)'),
    overDose: true,
  },
  {
    id: 'log-dose-response',
    title: 'Dose-response, log10 doses (4PL)',
    use: 'The same, where the column holds logarithms such as −9 to −4.',
    formula: 'plateau + (baseline - plateau)/(1 + 10^(hill*(x - logEd50)))',
    parameters: [
      ...responses,
      shape('logEd50', 'log10 of the ED50', 5, positions),
      { ...hill, example: 0.6 },
    ],
    derived: [
      positive('ED50 (dose for half the effect)', '10^logEd50'),
      positive('ED90 (dose for 90% of the effect)', '10^logEd50*9^(1/hill)'),
    ],
  },
  {
    id: 'dose-response-5',
    title: 'Dose-response, 5 parameters (5PL)',
    use: 'A lopsided S, common in immunoassays.',
    formula: 'plateau + (baseline - plateau)/(1 + (x/bend)^hill)^asymmetry',
    parameters: [...responses, dose('bend', 'dose near the bend', 2), hill, asymmetry],
    derived: effectiveDoses('bend*(2^(1/asymmetry) - 1)^(1/hill)', 'bend*(10^(1/asymmetry) - 1)^(1/hill)'),
    overDose: true,
  },
  {
    id: 'emax',
    title: 'Emax',
    use: 'An effect that levels off, with the Hill coefficient at 1.',
    formula: 'e0 + emax*x/(ed50 + x)',
    parameters: [...emax, ed50],
    derived: effectiveDoses('ed50', '9*ed50'),
    overDose: true,
  },
  {
    id: 'sigmoid-emax',
    title: 'Sigmoid Emax (Hill)',
    use: 'The 4PL, written with the size of the effect.',
    formula: 'e0 + emax/(1 + (x/ed50)^-hill)',
    parameters: [...emax, ed50, hill],
    derived: effectiveDoses('ed50', 'ed50*9^(1/hill)'),
    overDose: true,
  },
  {
    id: 'michaelis-menten',
    title: 'Michaelis-Menten',
    use: 'Enzyme kinetics and one-site binding.',
    formula: 'vmax*x/(km + x)',
    parameters: [
      linear('vmax', 'largest response', 1, 'y'),
      dose('km', 'concentration for half the largest response', 1),
    ],
    derived: [positive('initial slope (vmax/km)', 'vmax/km')],
    overDose: true,
  },
];

const decayCurves: LibraryCurve[] = [
  {
    id: 'exponential-decay',
    title: 'Exponential decay',
    use: 'A fall towards zero, with one half-life.',
    formula: 'initial*exp(-rate*x)',
    parameters: [initial, decayRate],
    derived: [halfLife('rate')],
  },
  {
    id: 'decay-to-plateau',
    title: 'Decay to a plateau',
    use: 'A fall that levels off above zero.',
    formula: 'plateau + (initial - plateau)*exp(-rate*x)',
    parameters: [initial, plateau, { ...decayRate, example: 0.8 }],
    derived: [halfLife('rate')],
  },
  {
    id: 'two-phase-decay',
    title: 'Two-phase decay',
    use: 'A fast and then a slow half-life.',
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
    use: 'The same, with rates that stay positive.',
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
    use: 'Log10 viral load under treatment.',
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
    id: 'one-compartment-oral',
    title: 'One compartment, oral dose',
    use: 'A drug level that rises, peaks and falls.',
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

const growthCurves: LibraryCurve[] = [
  {
    id: 'linear',
    title: 'Straight line',
    use: 'A constant change for each unit.',
    formula: 'intercept + slope*x',
    parameters: [linear('intercept', 'value at zero', 0, 'y'), linear('slope', 'change for each unit', 1)],
    derived: [],
  },
  {
    id: 'exponential-growth',
    title: 'Exponential growth',
    use: 'A rise with a constant doubling time.',
    formula: 'initial*exp(rate*x)',
    parameters: [initial, { ...decayRate, meaning: 'rate of growth' }],
    derived: [halfLife('rate', 'doubling time')],
  },
  {
    id: 'asymptotic',
    title: 'Rise to a plateau (asymptotic)',
    use: 'A rise that slows and levels off.',
    formula: 'plateau + (initial - plateau)*exp(-rate*x)',
    parameters: [
      initial,
      { ...plateau, example: 3 },
      { ...decayRate, meaning: 'rate of approach to the plateau' },
    ],
    derived: [halfLife('rate', 'time to get halfway')],
  },
  {
    id: 'logistic-3',
    title: 'Logistic, 3 parameters',
    use: 'An S from zero to a plateau.',
    formula: 'asymptote/(1 + exp((midpoint - x)/scale))',
    parameters: [linear('asymptote', 'plateau', 1, 'y'), midpoint, { ...scale, guess: eitherSign(widths) }],
    derived: [{ name: 'steepest slope', formula: 'asymptote/(4*scale)' }],
  },
  {
    id: 'logistic-4',
    title: 'Logistic, 4 parameters',
    use: 'An S between two plateaus.',
    formula: 'left + (right - left)/(1 + exp((midpoint - x)/scale))',
    parameters: [...plateaus, midpoint, { ...scale, example: 0.6 }],
    derived: [{ name: 'steepest slope', formula: '(right - left)/(4*scale)' }],
  },
  {
    id: 'logistic-5',
    title: 'Logistic, 5 parameters',
    use: 'A lopsided S between two plateaus.',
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
    id: 'set-point',
    title: 'S-shaped fall to a set point, then a slope',
    use: 'Log10 viral load after acute infection. Fix the knot where the late slope starts.',
    formula: 'setPoint + drop/(1 + exp((x - midpoint)/scale)) + slope*max(x - knot, 0)',
    parameters: [
      linear('setPoint', 'set point', 0.2, 'y'),
      linear('drop', 'size of the fall', 1, 'y'),
      { ...midpoint, example: 2 },
      { ...scale, example: 0.5 },
      linear('slope', 'late slope', 0.1),
      shape('knot', 'start of the late slope', 6.1, positions, 'x'),
    ],
    derived: [],
  },
  {
    id: 'gompertz',
    title: 'Gompertz growth',
    use: 'Tumour or body growth that slows gradually.',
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
    use: 'Scaling with body size.',
    formula: 'coefficient*x^exponent',
    parameters: [
      linear('coefficient', 'value at one', 1, 'y'),
      shape('exponent', 'exponent', 0.5, eitherSign(steepness)),
    ],
    derived: [positive('ratio for each doubling', '2^exponent')],
    overDose: true,
  },
  {
    id: 'inverted-s',
    title: 'S-shaped fall with a late slope',
    use: 'A fall, and then a slow drift or rebound.',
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
];

export const CURVE_FAMILIES = [
  { title: 'Dose and response', curves: doseCurves },
  { title: 'Decay and drug levels', curves: decayCurves },
  { title: 'Growth and other shapes', curves: growthCurves },
];

export const CURVE_LIBRARY = CURVE_FAMILIES.flatMap(({ curves }) => curves);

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
