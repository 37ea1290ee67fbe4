import type { ComponentType } from 'react';
import type { Control } from '../../../shared/analyses/frame/fields';
import { FlagField, ManyField, OneField, ReferencesField } from './choice-fields';
import { CurveField } from './curve-field';
import type { FieldProps } from './props';
import { RecordsField, ValuesField } from './record-fields';
import { TermsField } from './terms-field';
import { NumberField, NumbersField, RowsField, TextField, TextsField } from './typed-fields';

const CONTROLS: Record<Control['kind'], ComponentType<FieldProps<never>>> = {
  column: OneField,
  choice: OneField,
  level: OneField,
  name: OneField,
  columns: ManyField,
  choices: ManyField,
  names: ManyField,
  terms: TermsField,
  flag: FlagField,
  references: ReferencesField,
  number: NumberField,
  numbers: NumbersField,
  rows: RowsField,
  text: TextField,
  texts: TextsField,
  values: ValuesField,
  profiles: RecordsField,
  records: RecordsField,
  curve: CurveField,
};

/** The control that an option declares. Lists also take the single value that a saved study or the guide may hold. */
export function OptionField(props: FieldProps) {
  const { kind } = props.field.control;
  const Input = CONTROLS[kind];
  const isList = [
    'columns',
    'choices',
    'names',
    'terms',
    'numbers',
    'rows',
    'texts',
    'profiles',
    'records',
  ].includes(kind);
  return (
    <Input
      {...props}
      value={(isList && props.value !== undefined ? [props.value].flat() : props.value) as never}
    />
  );
}
