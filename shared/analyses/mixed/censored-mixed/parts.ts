/** What the parts of the result are made from, and how they are joined. */
import type { MixedFit } from '../../../models/mixed/fit';
import type { Assessment } from '../../../models/mixed/information';
import type { Correlation } from '../../../models/mixed/parameters';
import type { FittedValues } from '../../../models/mixed/prediction';
import type { Matrix } from '../../../numeric/matrix';
import type { Estimate } from '../../../numeric/wald';
import type { Findings } from '../../../report/result';
import { formatNumber, withUnit } from '../../../report/words';
import type { MixedStructure } from '../structure';
import type { Options } from './fields';

export const CORRELATION_NAMES: Record<Correlation, string> = {
  none: 'Independent',
  ar1: 'AR(1)',
  dec: 'Damped exponential',
  exchangeable: 'Exchangeable',
};

/** A correlation structure with its converged fit, or with the reason that it has none. */
export interface Candidate {
  correlation: Correlation;
  fit?: MixedFit;
  note?: string;
}

export interface Analysis {
  structure: MixedStructure;
  options: Options;
  candidates: Candidate[];
  /** The chosen candidate's. */
  fit: MixedFit;
  assessment: Assessment;
  /** Of β, as the options ask. */
  covariance: Matrix;
  estimates: Estimate[];
  fitted: FittedValues;
}

export type Part = Partial<Pick<Findings, 'summary' | 'checks' | 'tables' | 'figures'>>;

export function joinParts(parts: Part[]): Required<Part> {
  return {
    summary: parts.flatMap(({ summary = [] }) => summary),
    checks: parts.flatMap(({ checks = [] }) => checks),
    tables: parts.flatMap(({ tables = [] }) => tables),
    figures: parts.flatMap(({ figures = [] }) => figures),
  };
}

export const fitsOf = (candidates: Candidate[]) => candidates.flatMap(({ fit }) => fit ?? []);

/** "day 84", or "time 24 h". */
export function timePhrase({ time, sample }: MixedStructure, value: number): string {
  return time === undefined
    ? `reading ${value}`
    : `${time} ${withUnit(formatNumber(value), sample.unit(time))}`;
}

/** "7 days", or "7 apart in day" where the column has no unit. */
export function gapPhrase({ time, sample }: MixedStructure, value: number): string {
  const unit = time && sample.unit(time);
  return unit ? `${withUnit(formatNumber(value), unit)} apart` : `${formatNumber(value)} apart in ${time}`;
}
