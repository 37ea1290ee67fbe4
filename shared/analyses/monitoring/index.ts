import type { Definition } from '../frame/definition';
import tailBoxplot from './tail-boxplot/definition';
import sdControlChart from './sd-control-chart/definition';
import serialInterval from './serial-interval/definition';
import serialCorrelationTest from './serial-correlation-test/definition';

export const analyses: Definition[] = [tailBoxplot, sdControlChart, serialInterval, serialCorrelationTest];
