import { Button, CloseButton, Group, Text } from '@mantine/core';
import { useEffect, useState } from 'react';
import { columnNames, requireColumn } from '../../../shared/data/edits/edit';
import {
  type Rule,
  type Rules,
  type Test,
  conditionOf,
  rulesOf,
  takesValue,
} from '../../../shared/data/edits/filter-rules';
import { Refusal } from '../../../shared/refusal';
import { count } from '../../../shared/report/words';
import { afterEdits } from '../../store/turns';
import { ask } from '../editing';
import { currentTable } from '../sheet-state';
import { EditDialog, attempt } from './edit-dialog';
import { FormulaField } from './formula-field';
import { Choice, TextField, likelyColumn, replaceAt } from './inputs';

/** More levels than this are typed, not chosen from a list. */
const MOST_LEVELS = 200;

const ANY_TYPE = { '=': 'is', '!=': 'is not', missing: 'is empty', present: 'is not empty' };
const TESTS = {
  number: { '>=': 'is at least', '>': 'is more than', '<=': 'is at most', '<': 'is less than', ...ANY_TYPE },
  date: { '>=': 'is on or after', '>': 'is after', '<=': 'is on or before', '<': 'is before', ...ANY_TYPE },
  category: { ...ANY_TYPE, contains: 'contains' },
  text: { ...ANY_TYPE, contains: 'contains' },
};

const JOINS = { and: 'all of these hold', or: 'any of these holds' };

function listedLevels(name: string): string[] | undefined {
  const { levels } = requireColumn(currentTable(), name);
  return levels && levels.length <= MOST_LEVELS ? levels : undefined;
}

function newRule(column = likelyColumn(columnNames(currentTable()))): Rule {
  return {
    column,
    test: requireColumn(currentTable(), column).levels ? '=' : '>=',
    value: listedLevels(column)?.[0] ?? '',
  };
}

function RuleLine({
  rule,
  onChange,
  onRemove,
}: {
  rule: Rule;
  onChange(change: Partial<Rule>): void;
  onRemove(): void;
}) {
  const { type } = requireColumn(currentTable(), rule.column);
  const levels = rule.test === 'contains' ? undefined : listedLevels(rule.column);
  const value = {
    flex: 1,
    'aria-label': 'Value',
    disabled: !takesValue(rule.test),
    value: rule.value,
    onChange: (typed: string) => onChange({ value: typed }),
  };
  return (
    <Group gap="xs" wrap="nowrap">
      <Choice
        data-autofocus
        flex={1}
        aria-label="Column"
        choices={columnNames(currentTable())}
        value={rule.column}
        onChange={(column) => onChange(newRule(column))}
      />
      <Choice
        w={160}
        aria-label="Test"
        choices={TESTS[type]}
        value={rule.test}
        onChange={(test) => onChange({ test: test as Test })}
      />
      {levels ? (
        <Choice {...value} choices={[...new Set([...levels, rule.value])]} />
      ) : (
        <TextField {...value} placeholder={type === 'date' ? '2026-03-31' : ''} />
      )}
      <CloseButton aria-label="Remove this rule" onClick={onRemove} />
    </Group>
  );
}

function RuleList({ join, rules, onChange }: Rules & { onChange(rules: Rules): void }) {
  const setRules = (changed: Rule[]) => onChange({ join, rules: changed });
  return (
    <>
      <Group gap="xs">
        <Text size="sm">Use only the rows where</Text>
        {rules.length > 1 && (
          <Choice
            size="xs"
            aria-label="How the rules combine"
            choices={JOINS}
            value={join}
            onChange={(chosen) => onChange({ join: chosen as Rules['join'], rules })}
          />
        )}
      </Group>
      {rules.map((rule, k) => (
        <RuleLine
          key={k}
          rule={rule}
          onChange={(change) => setRules(replaceAt(rules, k, change))}
          onRemove={() => setRules(rules.filter((other) => other !== rule))}
        />
      ))}
      <Button variant="default" size="xs" mr="auto" onClick={() => setRules([...rules, newRule()])}>
        Add a rule
      </Button>
    </>
  );
}

async function tallySentence(condition: string): Promise<string> {
  if (condition.trim() === '') return 'With no condition, every row is used.';
  try {
    const { kept, undecided } = await ask('counting rows', 'filterTally', condition);
    const hidden = ` For ${count(undecided, 'row')}, an empty cell, a limit or a marked cell hides the answer; such rows are left out.`;
    return `${kept.toLocaleString('en')} of ${count(currentTable().rowCount, 'row')} will be used.${undecided > 0 ? hidden : ''}`;
  } catch (error) {
    if (error instanceof Refusal) return error.message;
    throw error;
  }
}

/** In a large table, conditions that are typed over before their turn comes are never counted. */
function useTally(condition: string): string {
  const [tally, setTally] = useState<{ condition: string; sentence: string }>();
  useEffect(() => {
    let isWanted = true;
    void afterEdits(() => isWanted).then(async (goesOn) => {
      if (goesOn) setTally({ condition, sentence: await tallySentence(condition) });
    });
    return () => void (isWanted = false);
  }, [condition]);
  return tally?.condition === condition ? tally.sentence : 'Counting the rows…';
}

export function FilterDialog() {
  const table = currentTable();
  const [draft, setDraft] = useState<Rules | string>(() =>
    table.filter
      ? (rulesOf(table, table.filter.condition) ?? table.filter.condition)
      : { join: 'and', rules: [newRule()] },
  );
  const condition = () => (typeof draft === 'string' ? draft : conditionOf(table, draft));
  const { value = '', refusal } = attempt(condition);
  const tally = useTally(value);
  const asFormula = typeof draft !== 'string' && (
    <Button variant="default" onClick={() => setDraft(value)}>
      Write as a formula
    </Button>
  );
  return (
    <EditDialog
      title="Filter rows"
      verb="Apply"
      onSubmit={() => ({ label: 'filter', steps: [['setFilter', condition()]] })}
      aside={asFormula}
    >
      {typeof draft === 'string' ? (
        <FormulaField
          label="Use only the rows where"
          examples='age >= 18 and (arm = "Drug" or arm = "Placebo")'
          value={draft}
          onChange={setDraft}
        />
      ) : (
        <RuleList {...draft} onChange={setDraft} />
      )}
      <Text size="sm" role="status">
        {refusal ?? tally}
      </Text>
      <Text size="sm" c="dimmed">
        The other rows stay in the sheet, and every result states the filter.
      </Text>
    </EditDialog>
  );
}
