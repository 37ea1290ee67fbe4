import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { operate } from '../../renderer/sheet/background/operations';
import { tableOf } from '../../shared/data/table';
import { Mirror, SLICE } from '../../shared/mirror';
import { Unpacker, packer } from '../../shared/parcels';

/** Passes a value as two threads would, and counts the pieces. */
function pass(from, to, value, reached) {
  const pieces = from.send(value, reached);
  let [next, count] = [pieces.next(), 0];
  for (; !next.done; next = pieces.next(), count++) to.receive(structuredClone(next.value));
  return { value: to.get(next.value), count };
}

function longColumn(length) {
  const levels = Array.from({ length: 2 * SLICE.texts + 1 }, (_, k) => `P${k}`);
  return {
    name: 'id',
    type: 'text',
    values: Float64Array.from({ length }, (_, row) => row % levels.length),
    levels,
    coded: new Map(levels.slice(1).map((text, row) => [row, text])),
  };
}

test('a long column arrives whole in a thread, and is not sent twice', () => {
  const [window, thread] = [new Mirror(1), new Mirror(-1)];
  const column = longColumn(100);
  expect(pass(window, thread, { column })).toEqual({ value: { column }, count: 1 + 3 + 2 + 2 });
  expect(pass(window, thread, { column }).count).toBe(1);
  expect(pass(window, thread, { ...column, name: 'patient' }).count).toBe(1);
});

test.each([3, 200_000, 200_001, 450_000])(
  'a column and a table of %i rows arrive whole in parcels',
  (length) => {
    const column = longColumn(length);
    const value = {
      column,
      same: column,
      sides: new Int8Array(10 * length).map((_, row) => (row % 3) - 1),
      view: column.values.subarray(1, 3),
      rows: Array.from({ length: Math.min(length, 12_345) }, (_, row) => ({
        row,
        fitted: row ? row / 2 : NaN,
      })),
      odd: [null, undefined, [], new Map(), new Float64Array(0), JSON.parse('{"__proto__": {"a": 1}}')],
    };
    const [next, unpacker] = [packer(value), new Unpacker()];
    for (let parcel; !parcel?.isLast;) unpacker.add(structuredClone((parcel = next())));
    expect(isDeepStrictEqual(unpacker.value, value)).toBe(true);
    expect(unpacker.value.same).toBe(unpacker.value.column);
  },
);

test('a small value needs no parcels', () => {
  expect([packer(tableOf({ x: [1, 2] })), packer('text'), packer(undefined)]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});

test('edits made in a thread give the same table, and leave the same columns untouched', () => {
  const row = fc.integer({ min: 0, max: 5 });
  const step = fc.oneof(
    fc
      .tuple(row, fc.constantFrom('3', '<1', '', 'oops'))
      .map(([top, text]) => ['writeCells', { top, left: 0, texts: [[text]] }]),
    row.map((at) => ['insertRows', at, 1]),
    row.map((at) => ['deleteRows', at, 1]),
    fc.constantFrom(
      ['sortRows', [{ column: 'x' }]],
      ['setFilter', 'x > 2'],
      ['describeColumn', 'arm', { label: 'Arm' }],
      ['renameLevels', 'arm', new Map([['a', 'b']])],
    ),
  );
  const first = tableOf({ x: [4, 1, null, 7, 2], arm: ['a', 'b', 'a', 'c', null] });
  const start = operate(first, ['makeSteps', [['addComputedColumn', 'twice', '2 * x']]])[0].table;
  const untouched = (after, before) => [
    after === before,
    after.filter?.keep === before.filter?.keep,
    ...after.columns.map((column) => before.columns.includes(column)),
  ];
  const agrees = (steps) => {
    const [window, thread] = [new Mirror(1), new Mirror(-1)];
    let table = start;
    for (const one of steps) {
      const [call, reached] = [['makeSteps', [one]], new Set()];
      const request = pass(window, thread, { table, call }, reached).value;
      for (const mirror of [window, thread]) mirror.keepOnly(reached);
      const [far] = pass(thread, window, operate(request.table, request.call)).value;
      const [near] = operate(table, call);
      expect(far).toEqual(near);
      expect(untouched(far.table, table)).toEqual(untouched(near.table, table));
      table = far.table;
    }
  };
  fc.assert(fc.property(fc.array(step, { maxLength: 8 }), agrees), { seed: 1 });
});
