/** What the parts of the result are made from. */
import type { MixedFit } from '../../../models/mixed/fit';
import type { Assessment } from '../../../models/mixed/information';
import type { Correlation } from '../../../models/mixed/parameters';
import type { FittedValues } from '../../../models/mixed/prediction';
import type { Matrix } from '../../../numeric/matrix';
import type { Estimate } from '../../../numeric/wald';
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

export const fitsOf = (candidates: Candidate[]) => candidates.flatMap(({ fit }) => fit ?? []);

/** "7 days apart". A column with no unit may be named after one. */
export function gapPhrase({ time = '', sample }: MixedStructure, value: number): string {
  const unit = sample.unit(time);
  const named = /^(minute|hour|day|week|month|year|visit)s?$/i.exec(unit ?? time)?.[1].toLowerCase();
  const plural = value === 1 ? '' : 's';
  return `${withUnit(formatNumber(value), named ? named + plural : (unit ?? `unit${plural} of ${time}`))} apart`;
}
