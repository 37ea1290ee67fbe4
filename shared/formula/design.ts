/** Design matrices from terms, with treatment contrasts. */
import type { Sample } from '../data/sample';
import { type Matrix, fromColumns } from '../numeric/matrix';
import { findAliased } from '../numeric/qr';
import { median } from '../numeric/summaries';
import { Refusal } from '../refusal';
import { evaluate } from './evaluate';
import { naturalSpline } from './spline';
import { type TermPart, parseTerm, partColumns } from './terms';

export const INTERCEPT = '(Intercept)';

/** More levels than this in a predictor nearly always means that an identifier was chosen. */
const MAX_LEVELS = 200;
const MAX_DESIGN_CELLS = 200_000_000;

export interface Coefficient {
  /** "LBM", "sex: male", "arm: B × day". */
  name: string;
  term: string;
  kind: 'intercept' | 'number' | 'level' | 'spline' | 'interaction';
  /** The sheet's columns behind it. */
  variables: string[];
  /** For a level: itself, and the level it is compared with (none where every level has a coefficient). */
  level?: string;
  reference?: string;
  unit?: string;
  /** It also enters an interaction, so it holds only where the other variable is 0 or at its reference. */
  conditional?: boolean;
  /** Where that is: "week is 0", "arm is Placebo". */
  conditions?: string[];
}

/** A new case: a value for each variable. */
export type Profile = Record<string, number | string>;

export interface Design {
  x: Matrix;
  coefficients: Coefficient[];
  /** Each term with its columns of x; the intercept is not listed. */
  terms: { name: string; columns: number[] }[];
  intercept: boolean;
  /** The sheet's columns in the model, each with its median or its reference level. */
  variables: { name: string; levels?: string[]; readonly typical: number | string }[];
  /** Design rows for new cases. A variable left out takes its typical value. */
  encode(profiles: readonly Profile[]): Matrix;
}

export interface DesignSettings {
  intercept?: boolean;
  /** For penalised fits: skips the refusals of aliased columns and of too few rows. */
  allowSingular?: boolean;
}

/** Where an encoder reads its variables: the sample, or new cases. */
interface Source {
  size: number;
  numbers(name: string): Float64Array;
  codes(name: string): Int32Array;
  describeRow(index: number): string;
}

interface Encoder {
  columns: Pick<Coefficient, 'name' | 'kind' | 'level' | 'reference' | 'unit'>[];
  encode(source: Source): Float64Array[];
}

function numericValues(part: TermPart, source: Source): Float64Array {
  if ('name' in part) return source.numbers(part.name);
  const values = evaluate(part.expression, source.size, source.numbers);
  const bad = values.findIndex((value) => !Number.isFinite(value));
  if (bad < 0) return values;
  const inputs = partColumns(part).map((name) => `${name} is ${source.numbers(name)[bad]}`);
  throw new Refusal(
    `${part.text} cannot be computed in ${source.describeRow(bad)}, where ${inputs.join(' and ')}. Change the term, or leave that row out.`,
  );
}

function levelEncoder(name: string, levels: string[], keepAll: boolean): Encoder {
  const first = keepAll ? 0 : 1;
  const reference = keepAll ? undefined : levels[0];
  return {
    columns: levels
      .slice(first)
      .map((level) => ({ name: `${name}: ${level}`, kind: 'level', level, reference })),
    encode(source) {
      const columns = levels.slice(first).map(() => new Float64Array(source.size));
      source.codes(name).forEach((code, i) => code >= first && (columns[code - first][i] = 1));
      return columns;
    },
  };
}

function numberEncoder(part: TermPart, sample: Sample, source: Source): Encoder {
  if (part.kind !== 'spline') {
    const unit = 'name' in part ? sample.unit(part.name) : undefined;
    return {
      columns: [{ name: part.text, kind: 'number', unit }],
      encode: (from) => [numericValues(part, from)],
    };
  }
  const basis = naturalSpline(numericValues(part, source), part.df, part.text);
  return {
    columns: basis.map((_, j) => ({ name: `${part.text}, piece ${j + 1}`, kind: 'spline' })),
    encode(from) {
      const values = numericValues(part, from);
      return basis.map((piece) => values.map(piece));
    },
  };
}

/** Every pairing of one item from each list, the first list varying fastest. */
function cross<Item>(lists: Item[][], join: (a: Item, b: Item) => Item): Item[] {
  return lists.reduce((left, right) => right.flatMap((b) => left.map((a) => join(a, b))));
}

function profileSource(profiles: readonly Profile[], variables: Design['variables']): Source {
  const known = variables.map(({ name }) => name);
  const unknown = profiles.flatMap(Object.keys).find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new Refusal(
      `${unknown} is not in the model. Give values for ${known.join(', ') || 'its variables'} only.`,
    );
  }
  const variable = (name: string) => variables[known.indexOf(name)];
  const given = (name: string) => profiles.map((profile) => profile[name] ?? variable(name).typical);
  return {
    size: profiles.length,
    describeRow: (index) => `new case ${index + 1}`,
    numbers: (name) =>
      Float64Array.from(given(name), (value) => {
        if (value !== '' && Number.isFinite(Number(value))) return Number(value);
        throw new Refusal(`"${value}" is not a number. Give a number for ${name}.`);
      }),
    codes: (name) =>
      Int32Array.from(given(name), (value) => {
        const levels = variable(name).levels!;
        if (levels.includes(String(value))) return levels.indexOf(String(value));
        throw new Refusal(`${name} has no level "${value}". Use one of ${levels.slice(0, 12).join(', ')}.`);
      }),
  };
}

function refuseUnidentified({ x, coefficients }: Design, sample: Sample): void {
  if (x.rows <= x.cols) {
    throw new Refusal(
      `Too few rows: the model has ${x.cols} coefficients and only ${x.rows} ` +
        `${x.rows === 1 ? 'row' : 'rows'}${sample.leftOut}. Remove predictors or add data.`,
    );
  }
  const aliased = findAliased(x);
  if (!aliased) return;
  const { name, term, kind } = coefficients[aliased.column];
  const others = aliased.madeFrom.map((j) => coefficients[j].name).filter((other) => other !== INTERCEPT);
  if (others.length > 0) {
    throw new Refusal(
      `${name} is an exact combination of ${others.slice(0, 6).join(', ')} (they are aliased), ` +
        'so their effects cannot be told apart. Remove one of them.',
    );
  }
  const cause =
    kind === 'interaction' ? `No rows inform ${name}` : `${name} is constant (the same in every row)`;
  throw new Refusal(
    `${cause}${sample.leftOut}, so its effect cannot be estimated. Remove ${term} from the model.`,
  );
}

export function buildDesign(
  sample: Sample,
  termNames: readonly string[],
  settings: DesignSettings = {},
): Design {
  const { intercept = true, allowSingular = false } = settings;
  const columnNames = sample.table.columns.map(({ name }) => name);
  const parsed = termNames.map((term) => parseTerm(term, columnNames));
  const keyOf = (parts: TermPart[]) => JSON.stringify(parts.map(({ text }) => text).sort());
  const present = new Set(parsed.map(keyOf));
  const repeated = parsed.findIndex(
    (parts, t) => parsed.findIndex((other) => keyOf(other) === keyOf(parts)) < t,
  );
  if (repeated >= 0) throw new Refusal(`${termNames[repeated]} is in the model twice. Remove one.`);

  const isCategorical = (part: TermPart) =>
    part.kind === 'factor' || (part.kind === 'column' && sample.column(part.name).levels !== undefined);
  const factors = new Map(
    parsed
      .flat()
      .filter(isCategorical)
      .flatMap(partColumns)
      .map((name) => [name, sample.groups(name)]),
  );
  for (const { name, levels } of factors.values()) {
    if (levels.length > MAX_LEVELS) {
      throw new Refusal(
        `${name} has ${levels.length} levels, too many for a predictor. Remove it, or merge its levels.`,
      );
    }
  }
  const source: Source = {
    size: sample.size,
    numbers: (name) => sample.numbers(name),
    codes: (name) => factors.get(name)!.codes,
    describeRow: (index) => `row ${sample.rows[index]}`,
  };

  // As in R, a factor drops its reference level only where the term without it is in the model too.
  let spansConstant = intercept;
  const encoders = parsed.map((parts) =>
    parts.map((part) => {
      if (!isCategorical(part)) return numberEncoder(part, sample, source);
      const rest = parts.filter((other) => other !== part);
      const keepAll = rest.length === 0 ? !spansConstant : !present.has(keyOf(rest));
      if (rest.length === 0) spansConstant = true;
      return levelEncoder(part.text, factors.get(partColumns(part)[0])!.levels, keepAll);
    }),
  );
  const width = encoders.reduce(
    (sum, parts) => sum + parts.reduce((n, part) => n * part.columns.length, 1),
    0,
  );
  if (width * sample.size > MAX_DESIGN_CELLS) {
    throw new Refusal(
      `The model has ${width} coefficients, too many for ${sample.size} rows to fit in memory. Remove terms.`,
    );
  }

  const coefficients: Coefficient[] = intercept
    ? [{ name: INTERCEPT, term: INTERCEPT, kind: 'intercept', variables: [] }]
    : [];
  const baselineOf = (part: TermPart) =>
    `${part.text} is ${isCategorical(part) ? factors.get(partColumns(part)[0])!.levels[0] : 0}`;
  const terms = termNames.map((term, t) => {
    const variables = [...new Set(parsed[t].flatMap(partColumns))];
    const isOwn = (part: TermPart) => parsed[t].some(({ text }) => text === part.text);
    const partners = parsed
      .filter((other) => other.filter(isOwn).length === parsed[t].length)
      .flatMap((other) => other.filter((part) => !isOwn(part)));
    const conditions = [...new Set(partners.map(baselineOf))];
    const conditional = conditions.length > 0;
    const columns = cross(
      encoders[t].map((encoder) => encoder.columns),
      (a, b) => ({ name: `${a.name} × ${b.name}`, kind: 'interaction' as const }),
    );
    return {
      name: term,
      columns: columns.map(
        (column) => coefficients.push({ ...column, term, variables, conditional, conditions }) - 1,
      ),
    };
  });
  if (coefficients.length === 0)
    throw new Refusal('The model is empty. Add a predictor or keep the intercept.');

  const encodeAll = (from: Source) =>
    fromColumns([
      ...(intercept ? [new Float64Array(from.size).fill(1)] : []),
      ...encoders.flatMap((parts) =>
        cross(
          parts.map((part) => part.encode(from)),
          (a, b) => a.map((value, i) => value * b[i]),
        ),
      ),
    ]);
  const variables = [...new Set(parsed.flat().flatMap(partColumns))].map((name) => {
    const levels = factors.get(name)?.levels;
    let typical: number | string | undefined = levels?.[0];
    return {
      name,
      levels,
      get typical() {
        return (typical ??= median(sample.numbers(name)));
      },
    };
  });
  const encode = (profiles: readonly Profile[]) => encodeAll(profileSource(profiles, variables));
  const design = { x: encodeAll(source), coefficients, terms, intercept, variables, encode };
  if (!allowSingular) refuseUnidentified(design, sample);
  return design;
}
