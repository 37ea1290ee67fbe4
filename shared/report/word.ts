/** A report as a Word document, with real headings and tables. */
import {
  AlignmentType,
  BorderStyle,
  Document,
  Footer,
  HeadingLevel,
  ImageRun,
  Packer,
  PageNumber,
  Paragraph,
  Table,
  TableBorders,
  TableCell,
  TableRow,
  TextRun,
  WidthType,
} from 'docx';
import { type Drawing, drawFigure } from './chart/svg';
import type { Block, Report } from './document';
import type { Figure } from './figure';
import { CHECK_WORDS } from './sections';
import type { DisplayTable } from './table-display';

/** Gives a drawing as PNG bytes. */
export type Rasterize = (drawing: Drawing) => Promise<Uint8Array>;

/** In twentieths of a point. */
const PAPERS = { A4: { width: 11_906, height: 16_838 }, Letter: { width: 12_240, height: 15_840 } };
const MARGIN = 1000;
const TEXT_WIDTH = 9900;
const FIGURE_WIDTH = 600;
const RULE = { style: BorderStyle.SINGLE, size: 6, color: '1C2128' };
const HEADINGS = [HeadingLevel.HEADING_1, HeadingLevel.HEADING_2, HeadingLevel.HEADING_3];

/** One transparent pixel: what programs that cannot show SVG get when there is nothing to rasterize with. */
const BLANK_PNG =
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg==';

/** XML forbids most control characters. */
const run = (text: string, style: { bold?: boolean; italics?: boolean; size?: number } = {}) =>
  new TextRun({ text: text.replace(/\p{Cc}/gu, ' '), ...style });

function wordTable({ title, note, columns, rows }: DisplayTable): (Paragraph | Table)[] {
  const lengths = columns.map(
    (column, j) =>
      3 +
      Math.min(
        30,
        Math.max(6, column.title.length / 2, ...rows.map(({ cells }) => cells[j].text.length + cells[j].pad)),
      ),
  );
  const perCharacter = Math.min(130, TEXT_WIDTH / lengths.reduce((sum, length) => sum + length, 0));
  const columnWidths = lengths.map((length) => Math.floor(length * perCharacter));
  const cell = (text: string, j: number, pad: number, isHead: boolean) =>
    new TableCell({
      width: { size: columnWidths[j], type: WidthType.DXA },
      borders: isHead ? { bottom: RULE } : undefined,
      children: [
        new Paragraph({
          alignment: columns[j].numeric ? AlignmentType.RIGHT : AlignmentType.LEFT,
          indent: { right: Math.round(90 * pad) },
          spacing: { after: 20 },
          keepNext: isHead,
          children: [run(text, { bold: isHead, size: 17 })],
        }),
      ],
    });
  const head = new TableRow({
    tableHeader: true,
    children: columns.map((column, j) => cell(column.title, j, 0, true)),
  });
  const body = rows.map(
    ({ cells }) =>
      new TableRow({ cantSplit: true, children: cells.map(({ text, pad }, j) => cell(text, j, pad, false)) }),
  );
  return [
    new Paragraph({
      keepNext: true,
      spacing: { before: 160, after: 60 },
      children: [run(title, { bold: true, size: 18 })],
    }),
    new Table({
      columnWidths,
      borders: { ...TableBorders.NONE, top: RULE, bottom: RULE },
      rows: [head, ...body],
    }),
    new Paragraph({ children: [run(note, { size: 16 })] }),
  ];
}

async function wordFigure(figure: Figure, rasterize?: Rasterize): Promise<Paragraph[]> {
  const drawing = drawFigure(figure, FIGURE_WIDTH);
  const common = {
    transformation: { width: drawing.width, height: drawing.height },
    altText: { name: figure.id, title: figure.title, description: figure.caption },
  };
  const image = rasterize
    ? new ImageRun({ ...common, type: 'png', data: await rasterize(drawing) })
    : new ImageRun({
        ...common,
        type: 'svg',
        data: new TextEncoder().encode(drawing.svg),
        fallback: { type: 'png', data: BLANK_PNG },
      });
  return [
    new Paragraph({ keepNext: true, children: [image] }),
    new Paragraph({
      keepLines: true,
      children: [run(`${figure.title}. `, { bold: true, size: 17 }), run(figure.caption, { size: 17 })],
    }),
  ];
}

async function wordBlock(block: Block, rasterize?: Rasterize): Promise<(Paragraph | Table)[]> {
  switch (block.kind) {
    case 'heading':
      return [
        new Paragraph({
          heading: HEADINGS[block.level - 1],
          keepNext: true,
          spacing: { before: 240 },
          children: [run(block.text)],
        }),
      ];
    case 'paragraph':
      return [
        new Paragraph({
          children: [
            run(block.text, {
              italics: block.style === 'note',
              size: block.style === 'reference' ? 17 : undefined,
            }),
          ],
        }),
      ];
    case 'check':
      return [
        new Paragraph({
          children: [run(`${CHECK_WORDS[block.check.level]}: `, { bold: true }), run(block.check.message)],
        }),
      ];
    case 'table':
      return wordTable(block.table);
    case 'figure':
      return wordFigure(block.figure, rasterize);
  }
}

/** Without `rasterize`, figures go in as SVG, which needs Word 2016 or later. */
export async function reportDocx(
  { title, facts, paper, blocks }: Report,
  rasterize?: Rasterize,
): Promise<Uint8Array> {
  const children: (Paragraph | Table)[] = [
    new Paragraph({ heading: HeadingLevel.TITLE, children: [run(title)] }),
    ...facts.map(
      ([name, value]) =>
        new Paragraph({
          spacing: { after: 0 },
          children: [run(`${name}: `, { bold: true, size: 18 }), run(value, { size: 18 })],
        }),
    ),
  ];
  for (const block of blocks) children.push(...(await wordBlock(block, rasterize)));
  const pageNumber = new Paragraph({
    alignment: AlignmentType.RIGHT,
    children: [new TextRun({ children: [PageNumber.CURRENT], size: 16 })],
  });
  const margin = { top: MARGIN, bottom: MARGIN, left: MARGIN, right: MARGIN };
  const document = new Document({
    title,
    creator: facts.find(([name]) => name === 'Author')?.[1] ?? 'Ogive',
    styles: {
      default: { document: { run: { font: 'Calibri', size: 21 }, paragraph: { spacing: { after: 100 } } } },
    },
    sections: [
      {
        properties: { page: { size: PAPERS[paper], margin } },
        footers: { default: new Footer({ children: [pageNumber] }) },
        children,
      },
    ],
  });
  return new Uint8Array(await Packer.toArrayBuffer(document));
}
