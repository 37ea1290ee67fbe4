/** Which predictors change within patients. Only those can be estimated once each patient has a free level. */
import { demean } from '../../../models/expectile/fit';
import { submatrix } from '../../../numeric/matrix';
import { findAliased } from '../../../numeric/qr';
import { indices } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import type { Figure } from '../../../report/figure';
import { listOf } from '../../../report/words';
import type { Setting } from '../setting';

export interface Within {
  /** For each column, the share of patients in whom it never changes. */
  constantShares: number[];
  varying: number[];
}

export function withColumns(setting: Setting, columns: number[]): Setting {
  return {
    ...setting,
    panel: { ...setting.panel, x: submatrix(setting.panel.x, null, columns) },
    coefficients: columns.map((j) => setting.coefficients[j]),
  };
}

export function examineWithin(setting: Setting): Within {
  const { panel, coefficients, outcome } = setting;
  const { x, y, starts } = panel;
  const constantShare = (value: (row: number) => number) => {
    let constant = 0;
    for (let i = 0; i + 1 < starts.length; i++) {
      let row = starts[i] + 1;
      while (row < starts[i + 1] && value(row) === value(starts[i])) row++;
      constant += Number(row === starts[i + 1]);
    }
    return constant / (starts.length - 1);
  };
  if (constantShare((row) => y[row]) === 1)
    throw new Refusal(
      `${outcome} never changes within a patient, so there is nothing to explain. Use one row a patient in a regression.`,
      'outcome',
    );
  const constantShares = coefficients.map((_, j) => constantShare((row) => x.data[row * x.cols + j]));
  const varying = [...constantShares.keys()].filter((j) => constantShares[j] < 1);
  if (varying.length === 0)
    throw new Refusal(
      'No predictor changes within a patient, so patients cannot be their own controls. Add one that does, or use GEE.',
      'predictors',
    );
  const aliased = findAliased(
    demean(
      withColumns(setting, varying).panel,
      y.map(() => 1),
    ).x,
  );
  if (aliased) {
    const [name, others] = [
      coefficients[varying[aliased.column]].name,
      aliased.madeFrom.map((at) => coefficients[varying[at]].name),
    ];
    throw new Refusal(
      `Within patients, ${name} moves exactly with ${listOf(others)}, as age does with time. Remove one of them.`,
      'predictors',
    );
  }
  return { constantShares, varying };
}

export function constancyFigure({ coefficients }: Setting, { constantShares }: Within): Figure {
  const shares = constantShares.slice(1).map((share) => 100 * share);
  return {
    id: 'constant',
    title: 'Patients in whom each predictor never changes',
    caption:
      'Those patients say nothing directly about that predictor. Near 100%, its estimate rests on a few patients.',
    section: 'assumptions',
    x: { label: 'Per cent of patients', min: 0, max: 100 },
    y: { label: '', categories: coefficients.slice(1).map(({ name }) => name) },
    layers: [
      {
        kind: 'interval',
        horizontal: true,
        at: indices(shares.length),
        lower: shares.map(() => 0),
        upper: shares,
        estimate: shares,
      },
    ],
  };
}
