/** Options that are typed: numbers, lists of numbers, row numbers and text. */
import { Button, Group, Slider, Textarea } from '@mantine/core';
import { useState } from 'react';
import { useView } from '../../store/view';
import { parseNumber, parseNumbers, parseRows, showRows } from './parse-input';
import { type FieldProps, wrapping } from './props';
import { TypedInput } from './typed-input';

/** What an option left empty will be. */
function fallback({ field }: FieldProps): string {
  const { success, data } = field.schema.safeParse(undefined);
  return !success ? '' : data === undefined ? 'Optional' : [data].flat().join(', ');
}

export function NumberField(props: FieldProps<number | string>) {
  const { field, value, onChange } = props;
  const range = 'slider' in field.control && field.control.slider;
  return (
    <div>
      <TypedInput
        {...wrapping(props)}
        inputMode="decimal"
        placeholder={fallback(props)}
        shown={String(value ?? '')}
        onType={(text) => onChange(parseNumber(text))}
      />
      {range && (
        <Slider
          {...range}
          mt={6}
          step={range.min}
          thumbLabel={`${field.label}, as a slider`}
          value={typeof value === 'number' ? value : range.min}
          onChange={onChange}
        />
      )}
    </div>
  );
}

export function NumbersField(props: FieldProps<unknown[]>) {
  const { field, value = [], onChange } = props;
  const presets = Object.entries(('presets' in field.control && field.control.presets) || {});
  return (
    <div>
      <TypedInput
        {...wrapping(props)}
        shown={value.join(', ')}
        onType={(text) => onChange(parseNumbers(text))}
      />
      {presets.length > 0 && (
        <Group gap={4} mt={4}>
          {presets.map(([name, numbers]) => (
            <Button
              key={name}
              size="compact-xs"
              variant={String(numbers) === String(value) ? 'filled' : 'default'}
              onClick={() => onChange(numbers)}
            >
              {name}
            </Button>
          ))}
        </Group>
      )}
    </div>
  );
}

export function RowsField(props: FieldProps<unknown[]>) {
  const selected = useView((state) => state.selectedRows);
  return (
    <div>
      <TypedInput
        {...wrapping(props)}
        placeholder="None"
        shown={showRows(props.value ?? [])}
        onType={(text) => props.onChange(parseRows(text))}
      />
      {selected.length > 0 && (
        <Button size="compact-xs" variant="default" mt={4} onClick={() => props.onChange(selected)}>
          Use the selected rows
        </Button>
      )}
    </div>
  );
}

const placeholderOf = ({ field }: FieldProps) =>
  'placeholder' in field.control ? field.control.placeholder : undefined;

export function TextField(props: FieldProps<string>) {
  const onType = (text: string) => props.onChange(text.trim() || undefined);
  return (
    <TypedInput
      {...wrapping(props)}
      placeholder={placeholderOf(props)}
      shown={props.value ?? ''}
      onType={onType}
    />
  );
}

export function TextsField(props: FieldProps<string[]>) {
  const [typed, setTyped] = useState<string | null>(null);
  return (
    <Textarea
      {...wrapping(props)}
      description={`${props.field.help} One on each line.`}
      placeholder={placeholderOf(props)}
      autosize
      spellCheck={false}
      value={typed ?? (props.value ?? []).join('\n')}
      onChange={({ currentTarget }) => {
        setTyped(currentTarget.value);
        props.onChange(currentTarget.value.split('\n').flatMap((line) => line.trim() || []));
      }}
      onBlur={() => setTyped(null)}
    />
  );
}
