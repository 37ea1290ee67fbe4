/** An analysis is a declaration. The wizard, validation, `ogive describe` and the manual are derived from it. */
import type { Sample } from '../../data/sample';
import type { Job } from '../../job';
import type { Figure } from '../../report/figure';
import type { Findings } from '../../report/result';
import { SAMPLE_FIELDS, refitWithout } from './common-fields';
import type { Draft, Field } from './fields';

/** The menu's headings, in order. */
export const FAMILIES = {
  groups: 'Describe and compare groups',
  samples: 'One sample or pairs',
  regression: 'Regression on the mean',
  quantile: 'Regression on percentiles',
  curves: 'Curves and detection limits',
  repeated: 'Repeated measures',
  series: 'Monitoring and time series',
  multivariate: 'Many variables at once',
};

export type Family = keyof typeof FAMILIES;

type Fields = Record<string, Field>;
type ValuesOf<Declared> = {
  [Name in keyof Declared]: Declared[Name] extends Field<infer Value> ? Value : never;
};

/** The options that `run` receives, with defaults filled in. */
export type OptionsOf<Declared> = ValuesOf<Declared> &
  ValuesOf<typeof SAMPLE_FIELDS> & { refitWithout?: number[] };

/** Another way into the same analysis, with its own name in the menu. */
export interface Variant {
  title: string;
  question: string;
  options: Draft;
  synonyms?: string[];
}

export interface Definition<Options = Draft> {
  id: string;
  title: string;
  /** The clinical question that it answers, in one sentence. */
  question: string;
  family: Family;
  /** Listed under "More" in its family. */
  specialised?: boolean;
  /** Other names that people search for. */
  synonyms: string[];
  variants?: Variant[];
  help: { when: string; assumes: string[] };
  fields: Fields;
  /** "Author (year). Title." */
  references: string[];
  /** `data` is a file in assets/data; null for an analysis that needs none. */
  example: { data: string | null; title: string; options: Draft };
  /**
   * Declaring it turns on "Refit without these" and the verdict on influential cases. The refit is a second run
   * with more rows excluded and these options, which switch off whatever its `effects` do not need.
   */
  refit?: Partial<Options>;
  /** Quick checks, which the wizard runs as options change. They throw a Refusal, and run before `run` too. */
  check?(sample: Sample, options: Options): void;
  /** A quick figure that the wizard draws as options change. */
  preview?(sample: Sample, options: Options): Figure | undefined;
  /** Always `() => import('./run')`, which the window's build leaves out. */
  load(): Promise<{ run(sample: Sample, options: Options, job: Job): Findings | Promise<Findings> }>;
}

export function defineAnalysis<Declared extends Fields>(
  declaration: Omit<Definition<OptionsOf<Declared>>, 'fields'> & { fields: Declared },
): Definition {
  const own: Fields = declaration.fields;
  const readsData = Object.values(own).some((field) => field.role);
  const fields = { ...own, ...(readsData && SAMPLE_FIELDS), ...(declaration.refit && { refitWithout }) };
  return { ...declaration, fields } as Definition;
}
