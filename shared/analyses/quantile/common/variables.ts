/** Which predictors a plot of the fit shows. */
import type { Sample } from '../../../data/sample';
import type { Design, Profile } from '../../../formula/design';
import { extent } from '../../../numeric/summaries';

/** A category with more levels is held at its reference level, and gets no panels. */
const MOST_PANELS = 4;

type Variable = Design['variables'][number];
type Model = { sample: Sample; design: Design };

/** The predictor on the horizontal axis: the one asked for, or else the first with more than two numeric values. */
export function alongVariable(model: Model, against: string | undefined): Variable | undefined {
  const { variables } = model.design;
  return (
    variables.find(({ name, levels }) => (against ? name === against : !levels && !isBinary(model, name))) ??
    variables[0]
  );
}

/** The predictor whose groups get a panel each. */
export function splitVariable(model: Model, along: Variable, fixed: Profile): Variable | undefined {
  return model.design.variables.find(
    ({ name, levels }) =>
      name !== along.name &&
      !(name in fixed) &&
      (levels ? levels.length <= MOST_PANELS : isBinary(model, name)),
  );
}

function isBinary({ sample }: Model, name: string): boolean {
  const values = sample.numbers(name);
  const [low, high] = extent(values);
  return values.every((value) => value === low || value === high);
}
