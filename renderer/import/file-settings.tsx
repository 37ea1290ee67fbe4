import { Group, NativeSelect } from '@mantine/core';
import type { Reading } from '../../shared/data/formats/reading';
import type { DateOrder, DecimalMark } from '../../shared/data/formats/settings';
import { type Editing, withLayout } from './editing';
import { SettingInput } from './setting-input';

const ENCODINGS = {
  'utf-8': 'Unicode (UTF-8)',
  'utf-16le': 'Unicode (UTF-16)',
  'windows-1252': 'Western European',
  'windows-1250': 'Central European',
  'windows-1257': 'Baltic',
  'windows-1251': 'Cyrillic',
  'windows-1253': 'Greek',
  'windows-1254': 'Turkish',
  'windows-1255': 'Hebrew',
  'windows-1256': 'Arabic',
  'windows-874': 'Thai',
  'windows-1258': 'Vietnamese',
  shift_jis: 'Japanese',
  'euc-kr': 'Korean',
  gb18030: 'Chinese, simplified',
  big5: 'Chinese, traditional',
  macintosh: 'Western, old Mac',
};
const SEPARATORS = {
  ',': 'Comma',
  ';': 'Semicolon',
  '\t': 'Tab',
  '|': 'Bar',
  ' ': 'Spaces',
  '': 'None (one column)',
};
const DECIMALS = { '': 'Automatic', '.': 'Point (1.5)', ',': 'Comma (1,5)' };
const DATE_ORDERS = { '': 'Automatic', dmy: 'Day first', mdy: 'Month first', ymd: 'Year first' };

interface ChoiceProps {
  label: string;
  choices: [value: string, label: string][];
  value: string;
  onChoose(value: string): void;
}

function Choice({ label, choices, value, onChoose }: ChoiceProps) {
  const all = choices.some(([choice]) => choice === value) ? choices : [...choices, [value, value]];
  return (
    <NativeSelect
      size="xs"
      maw="14rem"
      label={label}
      value={value}
      onChange={({ currentTarget }) => onChoose(currentTarget.value)}
    >
      {all.map(([choice, text]) => (
        <option key={choice} value={choice}>
          {text}
        </option>
      ))}
    </NativeSelect>
  );
}

/** The settings that apply to this kind of file. With no reading yet, those that could make a text file readable. */
export function FileSettings({ reading, settings, onChange }: Editing & { reading?: Reading }) {
  const { format = 'text', sheets = [], detected = {} } = reading ?? {};
  const inForce = (key: 'sheet' | 'encoding' | 'separator' | 'headerRow', usual: string) =>
    String(settings[key] ?? detected[key] ?? usual);
  const hasLayout = format === 'text' || format === 'workbook';
  return (
    <Group gap="sm" align="flex-start">
      {sheets.length > 1 && (
        <Choice
          label="Sheet"
          choices={sheets.map((name) => [name, name])}
          value={inForce('sheet', '')}
          onChoose={(sheet) => onChange(withLayout(settings, { sheet, headerRow: undefined }))}
        />
      )}
      {format !== 'workbook' && (
        <Choice
          label="Encoding"
          choices={Object.entries(ENCODINGS)}
          value={inForce('encoding', 'utf-8')}
          onChoose={(encoding) => onChange(withLayout(settings, { encoding }))}
        />
      )}
      {format === 'text' && (
        <Choice
          label="Separator"
          choices={Object.entries(SEPARATORS)}
          value={inForce('separator', ',')}
          onChoose={(separator) => onChange(withLayout(settings, { separator }))}
        />
      )}
      {hasLayout && (
        <>
          <SettingInput
            w="9rem"
            label="Names in row (0: none)"
            inputMode="numeric"
            value={inForce('headerRow', '')}
            onCommit={(text) =>
              /^\d{0,7}$/.test(text)
                ? onChange(withLayout(settings, { headerRow: text ? Number(text) : undefined }))
                : 'Type a row number.'
            }
          />
          <Choice
            label="Decimal mark"
            choices={Object.entries(DECIMALS)}
            value={settings.decimal ?? ''}
            onChoose={(mark) =>
              onChange({ ...settings, decimal: (mark || undefined) as DecimalMark | undefined })
            }
          />
          <Choice
            label="Dates"
            choices={Object.entries(DATE_ORDERS)}
            value={settings.dateOrder ?? ''}
            onChoose={(order) =>
              onChange({ ...settings, dateOrder: (order || undefined) as DateOrder | undefined })
            }
          />
        </>
      )}
      <SettingInput
        w="10rem"
        label="Also read as missing"
        placeholder="such as -99; refused"
        value={settings.missing?.join('; ') ?? ''}
        onCommit={(text) =>
          onChange({
            ...settings,
            missing: text
              .split(/;|, /)
              .map((word) => word.trim())
              .filter(Boolean),
          })
        }
      />
    </Group>
  );
}
