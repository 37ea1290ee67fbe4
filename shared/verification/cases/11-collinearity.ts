import { thiartCases } from '../biased-and-lp-cases';
import { leastSquaresCases } from '../least-squares-cases';
import type { Suite } from '../suite';

export const suite: Suite = { ...leastSquaresCases, ...thiartCases };
