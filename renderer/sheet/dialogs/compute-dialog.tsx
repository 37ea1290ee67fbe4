import { Button, Group } from '@mantine/core';
import { useState } from 'react';
import { inputsOf } from '../../../shared/data/computed/compile';
import { checkedName } from '../../../shared/data/edits/columns';
import { requireColumn } from '../../../shared/data/edits/edit';
import { addComputedColumn, setFormula } from '../../../shared/data/edits/formulas';
import type { Column, Table } from '../../../shared/data/table';
import { edit } from '../editing';
import { currentTable, select, useSheet } from '../sheet-state';
import { type Change, EditDialog, closeDialog } from './edit-dialog';
import { FormulaField } from './formula-field';
import { TextField, freeName } from './inputs';
import { Preview } from './preview';

const EXAMPLES =
  'weight / height^2,  log10(CRP),  days(admitted, discharged),  if(age >= 65, "older", "younger")';

/** A computed column beside those that it reads. */
const withInputs = (table: Table, column: Column) => [
  ...inputsOf(column.formula!, table).map((name) => requireColumn(table, name)),
  column,
];

export const previewNewColumn = (name: string, formula: () => string) => (table: Table) =>
  withInputs(table, addComputedColumn(table, name, formula()).table.columns.at(-1)!);

/** Adds the column at the end, and goes to it. */
export function addAndShow(label: string, name: string, formula: string, unit = ''): Change {
  return {
    label,
    steps: [
      ['addComputedColumn', name, formula],
      ['describeColumn', checkedName(currentTable(), name), { unit }],
    ],
    afterwards: () =>
      select({ row: useSheet.getState().selection.active.row, column: currentTable().columns.length - 1 }),
  };
}

/** A name made from a short formula: log10(CRP) gives log10_CRP. */
function nameFor(formula: string): string {
  const words = formula.match(/[\p{L}\p{N}]+/gu) ?? [];
  return freeName(/^\w+\([^(),+*/^-]+\)$/.test(formula.trim()) ? words.join('_') : 'computed');
}

export function ComputeDialog({ column }: { column?: Column }) {
  const [formula, setFormulaText] = useState(column?.formula ?? '');
  const [typedName, setName] = useState(column?.name ?? '');
  const [unit, setUnit] = useState(column?.unit ?? '');
  const name = typedName || nameFor(formula);

  function submit(): Change {
    if (!column) return addAndShow('computed column', name, formula, unit.trim());
    return {
      label: 'change formula',
      steps: [
        ['setFormula', column.name, formula],
        ['describeColumn', column.name, { unit: unit.trim() }],
        ['renameColumn', column.name, name],
      ],
    };
  }

  const freeze = column && (
    <Button
      variant="default"
      onClick={() => [edit('keep values only', 'keepValuesOnly', column.name), closeDialog()]}
    >
      Keep values only
    </Button>
  );
  const previewChange = (table: Table) =>
    withInputs(table, requireColumn(setFormula(table, column!.name, formula).table, column!.name));
  return (
    <EditDialog
      title={column ? `Formula of ${column.name}` : 'Computed column'}
      verb={column ? 'Apply' : 'Add column'}
      onSubmit={submit}
      aside={freeze}
    >
      <FormulaField label="Formula" examples={EXAMPLES} value={formula} onChange={setFormulaText} />
      <Group grow gap="xs">
        <TextField label="Name" placeholder={name} value={typedName} onChange={setName} />
        <TextField label="Unit" value={unit} onChange={setUnit} />
      </Group>
      <Preview make={column ? previewChange : previewNewColumn(name, () => formula)} />
    </EditDialog>
  );
}
