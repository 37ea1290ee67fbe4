/** The pairs of groups that are compared, and what is common to their tables and figures. */
import type { Factor } from '../../../data/sample';
import { adjustP } from '../../../numeric/multiplicity';
import type { Figure } from '../../../report/figure';
import type { ColumnSpec } from '../../../report/result';
import { type Interval, formatPercent, namedLevel } from '../../../report/words';
import { estimateColumns } from '../../present/coefficients';
import type { Options } from './definition';

/** Group `a` minus, or over, the earlier group `b`. */
export interface Pair {
  a: number;
  b: number;
  label: string;
}

export type Contrast = Pair & Interval & { p: number; adjustedP: number };

export class Pairs {
  readonly all: Pair[];
  readonly isAdjusted: boolean;
  /** The level of each interval: Bonferroni's, so that all hold together. */
  readonly eachLevel: number;

  constructor(
    readonly groups: Factor,
    readonly options: Options,
  ) {
    const { levels } = groups;
    this.all = levels.flatMap((_, b) =>
      levels.slice(b + 1).map((level, later) => ({ a: b + 1 + later, b, label: `${level} vs ${levels[b]}` })),
    );
    this.isAdjusted = this.all.length > 1 && options.adjust !== 'none';
    this.eachLevel = this.isAdjusted ? 1 - (1 - options.level) / this.all.length : options.level;
  }

  compare<Found extends Interval & { p: number }>(compute: (pair: Pair) => Found): (Found & Contrast)[] {
    const found = this.all.map(compute);
    const adjusted = adjustP(
      found.map(({ p }) => p),
      this.options.adjust,
    );
    return found.map((contrast, at) => ({ ...contrast, ...this.all[at], adjustedP: adjusted[at] }));
  }

  /** "smoke 1 compared with 0". */
  phrase({ a, b }: Pair): string {
    return `${namedLevel(this.groups.name, this.groups.levels[a])} compared with ${this.groups.levels[b]}`;
  }

  /** How the intervals and P values allow for there being several. */
  get note(): string {
    if (!this.isAdjusted)
      return this.all.length > 1 ? 'Intervals and P values are not adjusted for the number of pairs.' : '';
    const method = this.options.adjust === 'holm' ? 'Holm’s' : 'Bonferroni’s';
    return `P values are adjusted for the ${this.all.length} pairs by ${method} method, and the intervals are widened (Bonferroni) to hold together.`;
  }

  columns<Found extends Contrast>(omit: ('se' | 'p')[] = ['se']): (ColumnSpec<Found> | false)[] {
    return [
      ['comparison', this.groups.name, ({ label }) => label, 'text'],
      ...estimateColumns<Found>((contrast) => contrast, this.options.level, omit),
      this.isAdjusted && ['adjustedP', 'Adjusted P', ({ adjustedP }) => adjustedP, 'p'],
    ];
  }

  forestPlot(id: string, title: string, label: string, contrasts: (Pair & Interval)[]): Figure {
    const part = (name: keyof Interval) => contrasts.map((contrast) => contrast[name]);
    return {
      id,
      title,
      caption:
        `Estimates with their ${formatPercent(this.options.level, 5)} ` +
        `intervals${this.isAdjusted ? ', widened to hold together' : ''}. ` +
        'One that crosses the dashed line leaves the direction of the difference open.',
      x: { label },
      y: { label: '', categories: contrasts.map((contrast) => contrast.label) },
      layers: [
        { kind: 'rule', x: 0 },
        {
          kind: 'interval',
          horizontal: true,
          at: [...contrasts.keys()],
          estimate: part('estimate'),
          lower: part('lower'),
          upper: part('upper'),
        },
      ],
    };
  }
}

export interface TestLine {
  test: string;
  statistic?: number;
  df1?: number;
  df2?: number;
  p: number;
}

export const TEST_COLUMNS: ColumnSpec<TestLine>[] = [
  ['test', 'Test', ({ test }) => test, 'text'],
  ['statistic', 'Statistic', ({ statistic }) => statistic],
  ['df', 'Degrees of freedom', ({ df1 }) => df1],
  ['df2', 'Second degrees of freedom', ({ df2 }) => df2],
  ['p', 'P', ({ p }) => p, 'p'],
];

export const OPEN_QUESTION =
  'An interval that includes zero leaves the direction open; it does not show that the groups are the same.';
