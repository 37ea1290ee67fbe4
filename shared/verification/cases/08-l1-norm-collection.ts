import { conferenceCases } from '../biased-and-lp-cases';
import type { Suite } from '../suite';

export const suite: Suite = { ...conferenceCases };
