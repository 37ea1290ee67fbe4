import type { ReactNode } from 'react';
import { type DialogName, activeColumn, useSheet } from '../sheet-state';
import { BinDialog } from './bin-dialog';
import { ColumnDialog } from './column-dialog';
import { ComputeDialog } from './compute-dialog';
import { FilterDialog } from './filter-dialog';
import { LimitsDialog } from './limits-dialog';
import { RecodeDialog } from './recode-dialog';
import { LongToWideDialog, WideToLongDialog } from './reshape-dialogs';
import { GoToRowDialog, SortDialog } from './row-dialogs';

const DIALOGS: Record<DialogName, () => ReactNode> = {
  'column-settings': () => <ColumnDialog column={activeColumn()!} />,
  compute: () => <ComputeDialog />,
  'edit-formula': () => <ComputeDialog column={activeColumn()} />,
  recode: () => <RecodeDialog />,
  bin: () => <BinDialog />,
  'mark-limits': () => <LimitsDialog />,
  sort: () => <SortDialog />,
  filter: () => <FilterDialog />,
  'go-to-row': () => <GoToRowDialog />,
  'wide-to-long': () => <WideToLongDialog />,
  'long-to-wide': () => <LongToWideDialog />,
};

export function Dialogs() {
  const dialog = useSheet((state) => state.dialog);
  return dialog && DIALOGS[dialog]();
}
