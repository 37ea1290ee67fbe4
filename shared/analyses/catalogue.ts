/** Every analysis. Each folder lists its own. */
import { Refusal } from '../refusal';
import { analyses as groups } from './groups';
import { analyses as samples } from './samples';
import { analyses as monitoring } from './monitoring';
import { analyses as regression } from './regression';
import { analyses as quantile } from './quantile';
import { analyses as curves } from './curves';
import { analyses as mixed } from './mixed';
import { analyses as expectile } from './expectile';
import { analyses as trends } from './trends';
import { analyses as multivariate } from './multivariate';
import { type Definition, FAMILIES } from './frame/definition';

const all = [
  groups,
  samples,
  monitoring,
  regression,
  quantile,
  curves,
  mixed,
  expectile,
  trends,
  multivariate,
].flat();

export const CATALOGUE: Definition[] = Object.keys(FAMILIES).flatMap((family) =>
  all.filter((analysis) => analysis.family === family),
);

export function findAnalysis(id: string): Definition {
  const found = CATALOGUE.find((analysis) => analysis.id === id);
  if (!found) throw new Refusal(`There is no analysis "${id}". Run "ogive list" to see them.`);
  return found;
}
