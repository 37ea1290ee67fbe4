/** `ogive verify`. A case that disagrees is a fault in Ogive, so the exit status is then 1. */
import { Refusal } from '../../shared/refusal';
import { verdictOf, verificationReport } from '../verify/report';
import { type CaseOutcome, verifyInstallation } from '../verify/verify';
import { readArguments } from './arguments';
import { print, printJson, withProgress } from './output';

export const VERIFY_FLAGS = {
  json: { type: 'boolean' },
  html: { type: 'string' },
  pdf: { type: 'string' },
} as const;

function caseText({ id, suite, status, values, message = '' }: CaseOutcome): string {
  const wrong = values
    .filter(({ agrees }) => !agrees)
    .map(
      ({ what, expected, tolerance, obtained }) =>
        `\n           ${what}: expected ${expected} ± ${tolerance}, obtained ${obtained}`,
    );
  return `${`${status.padEnd(8)} ${suite}/${id} ${message}`.trimEnd()}${wrong.join('')}\n`;
}

export async function verify(words: string[]): Promise<void> {
  const { values: flags, positionals } = readArguments(
    words,
    VERIFY_FLAGS,
    1,
    'verify [--json] [--html <file>] [--pdf <file>]',
  );
  const [only = ''] = positionals;
  const verification = await withProgress((progress) => verifyInstallation(only, progress));
  if (verification.cases.length === 0)
    throw new Refusal(`No reference case has "${only}" in its name. Run "ogive verify" for all of them.`);
  if (flags.html || flags.pdf)
    await (await import('./report-files')).writeReport(verificationReport(verification), flags);
  if (verification.failed > 0) process.exitCode = 1;
  return flags.json
    ? printJson(verification)
    : print(`${verification.cases.map(caseText).join('')}\n${verdictOf(verification)}\n`);
}
