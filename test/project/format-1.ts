// What test/fixtures/studies/format-1.ogive holds, but for the results of its first two analyses. The data are made up.

const numbers = (...values) => Float64Array.from(values);
const weights = numbers(61, 72, 58, 80, 66, 90, 75, 84, 69, 95, 88, 70);

export function formatOneStudy() {
  const columns = [
    { name: 'id', type: 'text', values: weights.map((_, row) => row), levels: [...'ABCDEFGHIJKL'] },
    {
      name: 'arm',
      type: 'category',
      values: weights.map((_, row) => row % 2),
      levels: ['Ωmega', 'placebo'],
      reference: 'placebo',
    },
    { name: 'weight', type: 'number', values: weights, label: 'Body weight', unit: 'kg' },
    {
      name: 'height',
      type: 'number',
      values: numbers(160, 171, 158, 182, 165, 185, 177, 176, 170, 190, 179, 168),
    },
    { name: 'double', type: 'number', values: weights.map((weight) => 2 * weight), formula: 'weight * 2' },
    { name: 'visit', type: 'date', values: weights.map((_, row) => 20_000 + row / 2) },
    {
      name: '病毒量',
      type: 'number',
      values: numbers(50, 750_000, NaN, NaN, NaN, 0.1 + 0.2, 1e-300, 4, 5, 6, 7, 8),
      censoring: Int8Array.of(-1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0),
      misfits: new Map([[2, 'haemolysed']]),
      missingCodes: ['-99'],
      coded: new Map([[3, '-99']]),
    },
  ];
  const filter = { condition: 'weight > 58', keep: Uint8Array.from(weights, (weight) => weight > 58) };
  return {
    title: 'Étude pilote',
    author: 'The Ogive authors',
    source: 'made up',
    table: { rowCount: weights.length, columns, filter },
    analyses: [
      {
        key: 'a',
        analysis: 'compare-groups',
        title: 'Weight by arm',
        options: { outcome: 'weight', group: 'arm', method: 'means' },
        note: 'A note',
      },
      {
        key: 'b',
        analysis: 'linear-regression',
        title: 'Weight on height',
        options: { outcome: 'weight', predictors: ['height'], exclude: [1] },
        figureEdits: { residuals: { title: 'Mine', xLabel: 'x', yLabel: 'y', xLog: true, hidden: false } },
        leftOutOfReport: true,
      },
    ],
    report: {
      paper: 'Letter',
      introduction: 'Opening remarks',
      supplementary: false,
      omit: ['methods'],
      hideIds: true,
    },
  };
}
