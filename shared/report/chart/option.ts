/** A figure as ECharts options, for screen and paper alike. Users' text goes in as text, never as a template. */
import type { EChartsCoreOption } from 'echarts/core';
import type { Figure } from '../figure';
import { drawLayer } from './layers';
import { FONT_SIZE, TITLE_SIZE, type Layout, type Scale } from './layout';
import type { Glyph } from './legend';
import { type Palette, colorOf } from './palette';
import type { Box } from './points';
import { FONT_FAMILY, type Shape, text } from './shapes';

const ICONS: Record<Glyph, string> = {
  circle: 'circle',
  below: 'path://M0 0H10L5 9Z',
  above: 'path://M0 9H10L5 0Z',
  within: 'path://M0 0H9V9H0Z',
  line: 'path://M0 0H20V2.5H0Z',
  dashes: 'path://M0 0H5V2H0ZM7.5 0H12.5V2H7.5ZM15 0H20V2H15Z',
  area: 'rect',
  solid: 'rect',
};

function axisOption({ min, max, ticks }: Scale, name: string, nameGap: number, palette: Palette, rotate = 0) {
  const customValues = ticks.map(({ at }) => at);
  const nearest = (value: number) =>
    ticks.reduce((best, tick) => (Math.abs(tick.at - value) < Math.abs(best.at - value) ? tick : best));
  const formatter = (value: number) => (ticks.length > 0 ? nearest(value).text : '');
  return {
    type: 'value',
    min,
    max,
    name,
    nameGap,
    nameLocation: 'middle',
    nameMoveOverlap: false,
    nameTextStyle: { color: palette.ink, fontSize: FONT_SIZE, lineHeight: 15 },
    axisLine: { show: true, onZero: false, lineStyle: { color: palette.muted } },
    axisTick: { show: true, customValues },
    axisLabel: {
      color: palette.ink,
      fontSize: FONT_SIZE - 1,
      lineHeight: 13,
      customValues,
      formatter,
      rotate,
      showMinLabel: true,
      showMaxLabel: true,
    },
    splitLine: { show: false },
  };
}

function series(children: Shape[], clip: boolean, z: number) {
  return {
    type: 'custom',
    silent: true,
    clip,
    z,
    data: [[0, 0]],
    renderItem: () => ({ type: 'group', children }),
  };
}

export function chartOption(figure: Figure, layout: Layout, palette: Palette): EChartsCoreOption {
  const taken: Box[] = [];
  // Points come first to claim room for their names, and are drawn over bands and under lines.
  const depth = { heatmap: 1, band: 1, bars: 2, box: 2, paths: 2, points: 3, line: 4, interval: 4, rule: 4 };
  const layers = [...figure.layers].sort((a, b) => Number(b.kind === 'points') - Number(a.kind === 'points'));
  const drawn = layers.flatMap((layer) => {
    const shapes = drawLayer(layer, layout, palette, taken);
    const marks = shapes.filter((shape) => shape.type === 'path' && shape.shape.pathData !== '');
    const labels = shapes.filter((shape) => shape.type === 'text');
    return [
      series(marks, layer.kind !== 'points', depth[layer.kind]),
      ...(labels.length > 0 ? [series(labels, false, 5)] : []),
    ];
  });
  const title = {
    text: layout.title,
    fill: palette.ink,
    align: 'center',
    fontSize: TITLE_SIZE,
    fontWeight: 'bold',
  } as const;
  if (layout.title) drawn.push(series([text(layout.width / 2, layout.legendTop / 2, title)], false, 5));
  const legend = layout.legend.map(({ name, glyph, color }) => {
    const isHollow = glyph === 'below' || glyph === 'above' || glyph === 'within';
    const ink = colorOf(palette, color);
    const itemStyle = isHollow
      ? { color: palette.paper, borderColor: ink, borderWidth: 1 }
      : { color: ink, opacity: glyph === 'area' ? 0.35 : 1 };
    return { name, icon: ICONS[glyph], itemStyle };
  });
  return {
    animation: false,
    backgroundColor: palette.paper,
    textStyle: { fontFamily: FONT_FAMILY },
    grid: {
      left: layout.left,
      top: layout.top,
      width: layout.right - layout.left,
      height: layout.bottom - layout.top,
      outerBoundsMode: 'none',
    },
    xAxis: axisOption(layout.x, layout.xTitle, layout.xTitleGap, palette, layout.slanted ? 60 : 0),
    yAxis: {
      ...axisOption(layout.y, layout.yTitle, layout.yTitleGap, palette),
      inverse: !!figure.y.categories,
    },
    legend: {
      data: legend,
      top: layout.legendTop,
      left: 'center',
      selectedMode: false,
      itemWidth: 18,
      itemHeight: 9,
      itemGap: 10,
      textStyle: { color: palette.ink, fontSize: FONT_SIZE - 1, padding: [0, 6, 0, 0] },
    },
    series: [...drawn, ...legend.map(({ name }) => ({ ...series([], false, 0), name, data: [] }))],
  };
}
