import { leastSquaresCases } from '../least-squares-cases';
import type { Suite } from '../suite';

export const suite: Suite = { ...leastSquaresCases };
