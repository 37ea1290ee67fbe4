import { ActionIcon, Group, Menu, Modal } from '@mantine/core';
import { IconDots } from '@tabler/icons-react';
import { useMemo, useState } from 'react';
import type { Figure } from '../../shared/report/figure';
import { editedFigure } from '../../shared/report/figure-edits';
import { figureTable } from '../../shared/report/figure-table';
import type { FigureEdit } from '../../shared/report/settings';
import { saveFigure } from '../report/save-figure';
import { Chart } from './chart';
import { FigureEditor } from './figure-editor';
import { TableCard } from './table-card';

interface Props {
  figure: Figure;
  isLinked: boolean;
  edit?: FigureEdit;
  onEdit?(edit: FigureEdit): void;
}

export function FigureCard({ figure: original, isLinked, edit, onEdit }: Props) {
  const figure = useMemo(() => editedFigure(original, edit), [original, edit]);
  const [dialog, setDialog] = useState<'edit' | 'values' | null>(null);
  const values = useMemo(() => dialog === 'values' && figureTable(figure), [dialog, figure]);
  return (
    <figure className="figure" data-figure={figure.id}>
      <Group justify="space-between" wrap="nowrap" gap="xs" align="flex-start">
        <div className="item-title">
          {figure.title}
          {edit?.hidden && <span className="note"> (left out of the report)</span>}
        </div>
        <Menu position="bottom-end" shadow="md">
          <Menu.Target>
            <ActionIcon variant="subtle" color="gray" size="sm" aria-label={`Options for ${figure.title}`}>
              <IconDots size={16} />
            </ActionIcon>
          </Menu.Target>
          <Menu.Dropdown>
            {onEdit && <Menu.Item onClick={() => setDialog('edit')}>Edit title and axes…</Menu.Item>}
            <Menu.Item onClick={() => setDialog('values')}>Show the values as a table</Menu.Item>
            <Menu.Item onClick={() => saveFigure(figure, 'svg')}>Save as SVG…</Menu.Item>
            <Menu.Item onClick={() => saveFigure(figure, 'png')}>Save as PNG (300 dpi)…</Menu.Item>
            {onEdit && (
              <Menu.Item onClick={() => onEdit({ ...edit, hidden: !edit?.hidden })}>
                {edit?.hidden ? 'Put back in the report' : 'Leave out of the report'}
              </Menu.Item>
            )}
          </Menu.Dropdown>
        </Menu>
      </Group>
      <Chart figure={figure} isLinked={isLinked} />
      <figcaption className="note">{figure.caption}</figcaption>
      {dialog && (
        <Modal
          opened
          onClose={() => setDialog(null)}
          size="lg"
          title={values ? 'The figure’s values' : 'Edit title and axes'}
        >
          {values ? (
            <TableCard table={values} />
          ) : (
            <FigureEditor figure={figure} onChange={(changes) => onEdit?.({ ...edit, ...changes })} />
          )}
        </Modal>
      )}
    </figure>
  );
}
