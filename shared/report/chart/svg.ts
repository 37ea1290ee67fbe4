/** Figures through ECharts, with only the parts of it that they use. */
import { CustomChart } from 'echarts/charts';
import { GridComponent, LegendComponent } from 'echarts/components';
import { init, use as register } from 'echarts/core';
import { SVGRenderer } from 'echarts/renderers';
import type { Figure } from '../figure';
import { layOut } from './layout';
import { chartOption } from './option';
import { LIGHT } from './palette';

register([CustomChart, GridComponent, LegendComponent, SVGRenderer]);

export { init as initChart };

export interface Drawing {
  svg: string;
  width: number;
  height: number;
}

/** The figure on white, `width` CSS pixels wide. It carries its title only where no caption will. */
export function drawFigure(figure: Figure, width: number, withTitle = false): Drawing {
  const layout = layOut(figure, width, withTitle);
  const chart = init(null, null, { renderer: 'svg', ssr: true, width, height: layout.height });
  try {
    chart.setOption(chartOption(figure, layout, LIGHT));
    const svg = chart
      .renderToSVGString({ useViewBox: true })
      .replace(/<style[\s\S]*?<\/style>| ecmeta_\w+="[^"]*"/g, '');
    return { svg, width, height: layout.height };
  } finally {
    chart.dispose();
  }
}
