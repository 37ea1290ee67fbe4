import {
  IconAlertTriangleFilled,
  IconCalendar,
  IconHash,
  IconLetterCase,
  IconMathFunction,
  IconTags,
} from '@tabler/icons-react';
import { columnLetters } from '../../shared/data/edits/columns';
import { count } from '../../shared/report/words';
import { useStudy } from '../store/study';
import { columnSummary } from './cell-display';
import { currentTable, rangeOf, useSheet } from './sheet-state';

const TYPE_ICONS = { number: IconHash, category: IconTags, date: IconCalendar, text: IconLetterCase };

export function ColumnHeader({ index }: { index: number }) {
  const column = useStudy(({ study }) => study?.table.columns[index]);
  const isSelected = useSheet(({ selection }) => {
    const { left, right } = rangeOf(selection, currentTable());
    return index >= left && index <= right;
  });
  if (!column) {
    return (
      <div className="sheet-header sheet-header-spare" data-selected={isSelected || undefined}>
        {columnLetters(index)}
      </div>
    );
  }
  const { name, label, unit, formula, misfits, type } = column;
  const Icon = formula === undefined ? TYPE_ICONS[type] : IconMathFunction;
  const marked = misfits?.size ? count(misfits.size, 'marked cell') : '';
  const title = [
    name,
    label,
    formula && `= ${formula}`,
    columnSummary(column),
    marked,
    'Double-click to change.',
  ]
    .filter(Boolean)
    .join('\n');
  return (
    <div className="sheet-header" data-selected={isSelected || undefined} title={title}>
      <div className="sheet-header-name">
        {name}
        {unit && <span className="sheet-header-unit"> ({unit})</span>}
      </div>
      <div className="sheet-header-facts">
        {marked ? (
          <IconAlertTriangleFilled size={12} className="sheet-warning" role="img" aria-label={marked} />
        ) : (
          <Icon size={12} aria-hidden />
        )}
        <span>{columnSummary(column)}</span>
      </div>
    </div>
  );
}
