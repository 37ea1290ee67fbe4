// The least that each format needs for a number X and a word WORD of eight bytes. A case is [number or null, word].
const text = (content, width, fill = ' ') => Buffer.from(content.padEnd(width, fill), 'latin1');
const typed = (Type) => (values) => Buffer.from(Type.from(values).buffer);
const [int32, int16, float64] = [Int32Array, Int16Array, Float64Array].map(typed);

export function writeSav(cases) {
  const variable = (width, format, name) => [int32([2, width, 0, 0, format, format]), text(name, 8)];
  return Buffer.concat([
    text('$FL2', 64),
    int32([2, 2, 0, 0, cases.length]),
    float64([100]),
    text('', 84),
    ...variable(0, 0x050802, 'X'),
    ...variable(8, 0x010800, 'WORD'),
    int32([999, 0]),
    ...cases.flatMap(([x, word]) => [float64([x ?? -Number.MAX_VALUE]), text(word, 8)]),
  ]);
}

/** Release 114. */
export function writeDta(cases) {
  const fields = (width, ...contents) => contents.map((content) => text(content, width, '\0'));
  return Buffer.concat([
    Buffer.from([114, 2, 1, 0]),
    int16([2]),
    int32([cases.length]),
    Buffer.alloc(81 + 18),
    Buffer.from([255, 8]),
    ...fields(33, 'X', 'WORD'),
    int16([0, 0, 0]),
    ...fields(49, '%10.0g', '%8s'),
    Buffer.alloc(2 * 33 + 2 * 81 + 5),
    ...cases.flatMap(([x, word]) => [float64([x ?? 2 ** 1023]), text(word, 8, '\0')]),
  ]);
}

/** IBM's floating point: a sign, a power of 16 in excess of 64, and a fraction of 56 bits. */
function ibmNumber(x) {
  if (!x) return text(x === null ? '.' : '', 8, '\0');
  let [fraction, power] = [Math.abs(x), 64];
  for (; fraction >= 1; power++) fraction /= 16;
  for (; fraction < 1 / 16; power--) fraction *= 16;
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64BE(BigInt(fraction * 2 ** 56));
  bytes[0] = power + (x < 0 ? 128 : 0);
  return bytes;
}

/** Version 5. */
export function writeXpt(cases) {
  const header = (kind, digits = '0'.repeat(30)) =>
    text(`HEADER RECORD*******${kind.padEnd(8)}HEADER RECORD!!!!!!!${digits}`, 80);
  const records = (parts) => {
    const bytes = Buffer.concat(parts);
    return Buffer.concat([bytes, text('', (80 - (bytes.length % 80)) % 80)]);
  };
  const variable = (type, index, name) => [
    int16([type, 0, 8, index + 1]).swap16(),
    text(name, 56),
    Buffer.alloc(8),
    text('', 8),
    Buffer.alloc(4),
    int32([8 * index]).swap32(),
    Buffer.alloc(52),
  ];
  return Buffer.concat([
    header('LIBRARY'),
    text('SAS     SAS     SASLIB', 160),
    header('MEMBER', '000000000000000001600000000140'),
    header('DSCRPTR'),
    text('SAS     TRIAL   SASDATA', 160),
    header('NAMESTR', '000000000200000000000000000000'),
    records([...variable(1, 0, 'X'), ...variable(2, 1, 'WORD')]),
    header('OBS'),
    records(cases.flatMap(([x, word]) => [ibmNumber(x), text(word, 8)])),
  ]);
}
