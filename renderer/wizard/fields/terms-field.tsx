/** Model terms: columns, with interactions and transforms a click away. */
import { Button, Group, Menu, MultiSelect, TextInput } from '@mantine/core';
import { IconPlus } from '@tabler/icons-react';
import { useState } from 'react';
import type { Column } from '../../../shared/data/table';
import { quoteName } from '../../../shared/formula/expression';
import { interactionTerm } from '../../../shared/formula/terms';
import { LIST_SETTINGS, columnEntries, including } from './choice-fields';
import { type FieldProps, wrapping } from './props';

interface Refinement {
  label: string;
  term: string;
  /** The plain term that it takes the place of. */
  replaces?: string;
}

function refinements(chosen: Column[]): [string, Refinement[]][] {
  const numeric = chosen.filter(({ type }) => type === 'number').map(({ name }) => name);
  const wrapped = (label: (name: string) => string, term: (quoted: string) => string) =>
    numeric.map((name) => ({ label: label(name), term: term(quoteName(name)), replaces: name }));
  const pairs = chosen.flatMap((a, i) => chosen.slice(i + 1).map((b) => [a.name, b.name]));
  return [
    [
      'Let one effect depend on another',
      pairs.slice(0, 45).map((pair) => ({ label: pair.join(' × '), term: interactionTerm(pair) })),
    ],
    [
      'Allow a curve',
      [
        ...wrapped(
          (name) => `Smooth curve in ${name}`,
          (name) => `spline(${name}, 3)`,
        ),
        ...wrapped(
          (name) => `Logarithm of ${name}`,
          (name) => `log(${name})`,
        ),
        ...numeric.map((name) => ({ label: `${name} squared`, term: `${quoteName(name)}^2` })),
      ],
    ],
    [
      'Numbers that are codes',
      wrapped(
        (name) => `Treat ${name} as categories`,
        (name) => `factor(${name})`,
      ),
    ],
  ];
}

export function TermsField(props: FieldProps<string[]>) {
  const { value = [], onChange, table, draft } = props;
  const [typed, setTyped] = useState<string | null>(null);
  const offered = table.columns.filter(
    ({ name, type }) => name !== draft.outcome && name !== draft.subject && type !== 'text',
  );
  const add = ({ term, replaces }: Omit<Refinement, 'label'>) => {
    if (term && !value.includes(term))
      onChange(replaces ? value.map((other) => (other === replaces ? term : other)) : [...value, term]);
  };
  const addTyped = () => {
    add({ term: typed!.trim() });
    setTyped(null);
  };
  return (
    <div>
      <MultiSelect
        {...wrapping(props)}
        {...LIST_SETTINGS}
        data={including(columnEntries(offered), value)}
        value={value}
        placeholder={value.length === 0 ? 'Choose…' : undefined}
        searchable
        selectFirstOptionOnChange
        onChange={onChange}
      />
      {typed === null ? (
        <Menu position="bottom-start" shadow="md" returnFocus={false}>
          <Menu.Target>
            <Button size="compact-xs" variant="subtle" mt={4} leftSection={<IconPlus size={13} />}>
              Interaction, curve or transform
            </Button>
          </Menu.Target>
          <Menu.Dropdown mah={320} style={{ overflowY: 'auto' }}>
            {refinements(value.flatMap((term) => offered.filter(({ name }) => name === term))).flatMap(
              ([heading, items]) => [
                items.length > 0 && <Menu.Label key={heading}>{heading}</Menu.Label>,
                ...items.map((item) => (
                  <Menu.Item key={item.term} disabled={value.includes(item.term)} onClick={() => add(item)}>
                    {item.label}
                  </Menu.Item>
                )),
              ],
            )}
            <Menu.Item onClick={() => setTyped('')}>Type a term…</Menu.Item>
          </Menu.Dropdown>
        </Menu>
      ) : (
        <Group gap={4} mt={4} wrap="nowrap">
          <TextInput
            autoFocus
            flex={1}
            size="xs"
            aria-label="New term"
            placeholder="log10(dose), arm:day, spline(age, 4)"
            value={typed}
            onChange={(event) => setTyped(event.currentTarget.value)}
            onKeyDown={(event) => event.key === 'Enter' && addTyped()}
          />
          <Button size="xs" variant="default" onClick={addTyped}>
            Add
          </Button>
        </Group>
      )}
    </div>
  );
}
