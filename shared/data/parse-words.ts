/** Words that stand in for a value. */

/** Without stray or invisible characters, and with one spelling for accents and line ends. */
export function cleanText(text: string): string {
  if (!/[^ -~]/.test(text)) return text.trim();
  return text
    .replace(/[\u200b\u200e\u200f\u2060\ufeff]/g, '')
    .replace(/[\u00a0\u2007\u2009\u202f]/g, ' ')
    .replace(/\r\n?/g, '\n')
    .normalize('NFC')
    .trim();
}

const ALWAYS_MISSING =
  /^(?:NA|N\/A|n\/a|NaN|NULL|\\N|\.|#(?:N\/A|NV|NULL!|DIV\/0!|VALUE!|REF!|NAME\?|NUM!|WERT!|ZAHL!))$/;

/** Among names these may be real answers: "None" for complications, "-" for a negative test, "Na" for sodium. */
const MISSING_AMONG_VALUES =
  /^(?:n[./]? ?a\.?|#n\/a|nan|null|none|missing|unknown|unk|not (?:done|available|applicable|recorded)|k\. ?a\.|\.[a-z]|[-–—.?]{1,3})$/i;

/** @param amongValues Whether the column holds numbers or dates. */
export function isMissingWord(text: string, amongValues: boolean): boolean {
  return ALWAYS_MISSING.test(text) || (amongValues && MISSING_AMONG_VALUES.test(text));
}

const BELOW_WORDS = new RegExp(
  String.raw`^(?:b[ld]q|bql|bdl|bl?lo[qd]|bld|` +
    String.raw`(?:<|below) ?(?:the )?(?:l?lo[qd]|m?dl|(?:detection |quantification )?limit(?: of \w+)?|detection|range)|` +
    String.raw`l?lo[qd]|n\.? ?[dn]\.?|tnd|(?:target )?no[tn][ -]?detect(?:ed|able)?|undetect(?:ed|able))$`,
  'i',
);
const ABOVE_WORDS =
  /^(?:alq|aql|adl|uloq|tntc|(?:>|above) ?(?:the )?(?:u?loq|uln|limit(?: of \w+)?|range))$/i;

/** The side of an unstated limit that a word such as BLQ or "not detected" stands for. */
export function limitWord(text: string): 'below' | 'above' | undefined {
  return BELOW_WORDS.test(text) ? 'below' : ABOVE_WORDS.test(text) ? 'above' : undefined;
}
