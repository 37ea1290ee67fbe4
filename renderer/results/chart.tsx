/** A figure on screen. ECharts draws it once; hovering and selecting only touch a light overlay. */
import { useComputedColorScheme } from '@mantine/core';
import { useElementSize } from '@mantine/hooks';
import { type MouseEvent, useEffect, useMemo, useRef, useState } from 'react';
import { type Layout, layOut } from '../../shared/report/chart/layout';
import { chartOption } from '../../shared/report/chart/option';
import { DARK, LIGHT } from '../../shared/report/chart/palette';
import { initChart } from '../../shared/report/chart/svg';
import { type Target, selectionOutline, targetAt } from '../../shared/report/chart/targets';
import type { Axis, Figure } from '../../shared/report/figure';
import { axisValue } from '../../shared/report/figure-table';
import { count, formatNumber } from '../../shared/report/words';
import { useStudy } from '../store/study';
import { useView } from '../store/view';
import { clickRows, nameRow } from './selection';

const NARROWEST = 260;

interface Props {
  figure: Figure;
  /** False where the sheet has changed since the figure was made, so its row numbers may be out of date. */
  isLinked: boolean;
}

function Tip({ target: { label, rows, values }, figure, isLinked }: Props & { target: Target }) {
  const place =
    rows.length > 1
      ? count(rows.length, 'row')
      : rows.length === 0
        ? ''
        : isLinked
          ? nameRow(useStudy.getState().study!.table, rows[0])
          : `Row ${rows[0]}`;
  const reading = (axis: Axis, value: number) => {
    const cell = axisValue(axis, value);
    return axis.label === 'Row'
      ? ''
      : `${axis.label && `${axis.label}: `}${typeof cell === 'number' ? formatNumber(cell, 4) : cell}`;
  };
  const name = label && place ? `${label} (${place.replace('Row', 'row')})` : (label ?? place);
  const lines = [name, ...(values ? [reading(figure.x, values[0]), reading(figure.y, values[1])] : [])];
  return lines.filter(Boolean).map((line, at) => <div key={at}>{line}</div>);
}

function Drawn({ figure, isLinked, layout }: Props & { layout: Layout }) {
  const { width, height } = layout;
  const canvas = useRef<HTMLDivElement>(null);
  const scheme = useComputedColorScheme('light', { getInitialValueInEffect: false });
  const [hover, setHover] = useState<{ target: Target; x: number; y: number }>();
  const selected = useView((state) => state.selectedRows);
  const outline = useMemo(
    () => (isLinked ? selectionOutline(figure, layout, selected) : ''),
    [figure, layout, selected, isLinked],
  );

  useEffect(() => {
    const chart = initChart(canvas.current, null, {
      renderer: 'svg',
      width: layout.width,
      height: layout.height,
    });
    chart.setOption(chartOption(figure, layout, scheme === 'dark' ? DARK : LIGHT));
    return () => chart.dispose();
  }, [figure, layout, scheme]);

  function find(event: MouseEvent) {
    const box = event.currentTarget.getBoundingClientRect();
    const [x, y] = [event.clientX - box.left, event.clientY - box.top];
    const target = targetAt(figure, layout, x, y);
    return target && { target, x, y };
  }

  function select(event: MouseEvent) {
    const rows = find(event)?.target.rows;
    if (isLinked && rows?.length) clickRows(rows, event);
  }

  const cursor = isLinked && hover?.target.rows.length ? 'pointer' : undefined;
  return (
    <>
      <div ref={canvas} role="img" aria-label={figure.title} style={{ width, height }} />
      <svg
        className="chart-overlay"
        aria-hidden
        width={width}
        height={height}
        style={{ cursor }}
        onMouseMove={(event) => setHover(find(event))}
        onMouseLeave={() => setHover(undefined)}
        onClick={select}
      >
        <path className="chart-selection" d={outline} />
        <path className="chart-hover" d={hover?.target.outline} />
      </svg>
      {hover && (
        <div
          role="tooltip"
          className="chart-tip"
          style={{
            top: hover.y + 14,
            ...(hover.x < width / 2 ? { left: hover.x + 10 } : { right: width - hover.x + 10 }),
          }}
        >
          <Tip target={hover.target} figure={figure} isLinked={isLinked} />
        </div>
      )}
    </>
  );
}

export function Chart(props: Props) {
  const { ref, width } = useElementSize<HTMLDivElement>();
  const room = Math.floor(width);
  const layout = useMemo(
    () => (room > 0 ? layOut(props.figure, Math.max(NARROWEST, room)) : undefined),
    [props.figure, room],
  );
  return (
    <div ref={ref} className="chart" style={{ height: layout?.height ?? 280 }}>
      {layout && <Drawn {...props} layout={layout} />}
    </div>
  );
}
