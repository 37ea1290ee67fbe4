/** A result with its patients' ids replaced by row numbers, for a report that leaves the clinic. */
import type { Figure, Layer } from './figure';
import type { Result, ResultTable } from './result';

/**
 * @param firstRows Each id's first row in the sheet.
 * @param subjectLabel How axes name the column of ids.
 */
export function hideIds(result: Result, firstRows: Map<string, number>, subjectLabel?: string): Result {
  const standIn = (id: string) => (firstRows.has(id) ? `row ${firstRows.get(id)}` : 'withheld');
  const inText = (text: string) =>
    text.replace(/([Ss]ubject) “(.*?)”/g, (_, noun: string, id: string) => `${noun} (${standIn(id)})`);
  const inOptional = (text?: string) => text && inText(text);

  function inTable(table: ResultTable): ResultTable {
    const idColumns = table.columns
      .filter(({ id, format }) => format === 'id' || id === 'subject')
      .map(({ id }) => id);
    const rows = table.rows.map((row) =>
      Object.fromEntries(
        Object.entries(row).map(([id, cell]) => [
          id,
          cell !== null && idColumns.includes(id)
            ? standIn(String(cell))
            : typeof cell === 'string'
              ? inText(cell)
              : cell,
        ]),
      ),
    );
    const columns = table.columns.map((column) => ({ ...column, title: inText(column.title) }));
    return {
      ...table,
      title: inText(table.title),
      note: inOptional(table.note),
      group: inOptional(table.group),
      columns,
      rows,
    };
  }

  function inLayer(layer: Layer): Layer {
    if (layer.kind === 'heatmap') return layer;
    const name = inOptional(layer.name);
    if (layer.kind === 'paths')
      return { ...layer, name, paths: layer.paths.map((path) => ({ ...path, label: undefined })) };
    if (layer.kind === 'points')
      return { ...layer, name, labels: layer.rows ? undefined : layer.labels?.map(inText) };
    return { ...layer, name };
  }

  function inFigure(figure: Figure): Figure {
    const [x, y] = [figure.x, figure.y].map((axis) => {
      const listsIds = axis.label === subjectLabel || /^(subject|patient)$/i.test(axis.label);
      return { ...axis, categories: axis.categories?.map(listsIds ? standIn : inText) };
    });
    return {
      ...figure,
      title: inText(figure.title),
      caption: inText(figure.caption),
      group: inOptional(figure.group),
      x,
      y,
      layers: figure.layers.map(inLayer),
    };
  }

  return {
    ...result,
    summary: result.summary.map(inText),
    checks: result.checks.map((check) => ({ ...check, message: inText(check.message) })),
    methods: inText(result.methods),
    tables: result.tables.map(inTable),
    figures: result.figures.map(inFigure),
  };
}
