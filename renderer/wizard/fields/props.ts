import type { Definition } from '../../../shared/analyses/frame/definition';
import type { Draft, Field } from '../../../shared/analyses/frame/fields';
import type { Table } from '../../../shared/data/table';

/** What every control of the wizard receives. */
export interface FieldProps<Value = unknown> {
  field: Field;
  /** Undefined while nothing is chosen. */
  value: Value | undefined;
  onChange(value: unknown): void;
  error?: string;
  definition: Definition;
  draft: Draft;
  table: Table;
}

/** The label, help and error, as Mantine's inputs take them. */
export function wrapping({ field, error }: Pick<FieldProps, 'field' | 'error'>) {
  const isRequired = field.needed || !field.schema.safeParse(undefined).success;
  return { label: field.label, description: field.help, error, withAsterisk: isRequired };
}

/** A list shows this many entries until a search narrows it. */
export const MAX_LISTED = 200;
