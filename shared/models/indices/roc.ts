/** How well a score tells events from non-events, and where to cut it. A case is positive where its score exceeds the cut-off. */
import { mean, order, ranks, variance } from '../../numeric/summaries';

/** `events` holds 1 and 0, with at least one of each. */
export interface Scored {
  scores: Float64Array;
  events: Float64Array;
}

export interface Operating {
  cutOff: number;
  sensitivity: number;
  specificity: number;
}

/** The area under the ROC curve, with the standard error of DeLong, DeLong and Clarke-Pearson (1988). */
export function areaUnderCurve({ scores, events }: Scored): { auc: number; se: number } {
  const overall = ranks(scores);
  const [others, cases] = [0, 1].map((kind) => {
    const [own, among] = [
      ranks(scores.filter((_, i) => events[i] === kind)),
      overall.filter((_, i) => events[i] === kind),
    ];
    return own.map((rank, i) => (among[i] - rank) / (scores.length - own.length));
  });
  return {
    auc: mean(cases),
    se: Math.sqrt(variance(cases) / cases.length + variance(others) / others.length),
  };
}

/** At the midpoints of adjacent scores and at both extremes, from the highest cut-off down. */
export function rocCurve({ scores, events }: Scored): Operating[] {
  const [by, cases] = [order(scores), events.filter(Boolean).length];
  const curve = [{ cutOff: Infinity, sensitivity: 0, specificity: 1 }];
  for (let at = by.length - 1, hits = 0; at >= 0; at--) {
    hits += events[by[at]];
    const [own, next] = [scores[by[at]], at > 0 ? scores[by[at - 1]] : -Infinity];
    if (next < own)
      curve.push({
        cutOff: (own + next) / 2,
        sensitivity: hits / cases,
        specificity: 1 - (by.length - at - hits) / (by.length - cases),
      });
  }
  return curve;
}

export function operatingAt({ scores, events }: Scored, cutOff: number): Operating {
  const right = (kind: number) =>
    mean(scores.filter((_, i) => events[i] === kind).map((score) => Number(Number(score > cutOff) === kind)));
  return { cutOff, sensitivity: right(1), specificity: right(0) };
}

export interface Costs {
  intervention: number;
  event: number;
  /** The share of the event's cost that remains after the intervention. */
  remaining: number;
  prevalence: number;
}

/** For each person. Marečková (2019), equation 4.3.2. */
export function expectedCost(
  { sensitivity, specificity }: Omit<Operating, 'cutOff'>,
  { intervention, event, remaining, prevalence }: Costs,
): number {
  const treated = prevalence * sensitivity + (1 - prevalence) * (1 - specificity);
  return intervention * treated + prevalence * event * (remaining * sensitivity + 1 - sensitivity);
}

/** By Youden's index, or by cost. Of equally good cut-offs, the highest. */
export function bestCutOff(curve: Operating[], costs?: Costs): number {
  const badness = (point: Operating) =>
    costs ? expectedCost(point, costs) / costs.event : -point.sensitivity - point.specificity;
  return curve.reduce((best, point) => (badness(point) < badness(best) - 1e-12 ? point : best)).cutOff;
}
