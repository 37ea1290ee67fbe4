/** Reruns the reference cases in assets/reference on this computer. */
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { loadTable } from '../../shared/data/read-table';
import { EMPTY_TABLE } from '../../shared/data/table';
import { type Job, serialJob } from '../../shared/job';
import { type Agreement, type ReferenceCase, type Suite, checkCase } from '../../shared/verification/suite';
import { VERSION, assetPath } from '../installation';

export interface CaseOutcome extends Omit<ReferenceCase, 'expect'> {
  suite: string;
  status: 'passed' | 'failed' | 'skipped';
  values: Agreement[];
  /** Why the case was skipped, or could not be computed. */
  message?: string;
}

export interface Verification {
  version: string;
  runtime: string;
  date: string;
  passed: number;
  failed: number;
  skipped: number;
  cases: CaseOutcome[];
}

function findData(name: string): string | undefined {
  const folders = [assetPath('data'), process.env.OGIVE_REFERENCE_DATA];
  return folders.flatMap((folder) => (folder ? join(folder, name) : [])).find((path) => existsSync(path));
}

async function verifyCase(name: string, reference: ReferenceCase): Promise<CaseOutcome> {
  const { id, data, setup, source } = reference;
  const about = { suite: name, id, data, setup, source };
  const path = data && findData(data);
  if (data && !path)
    return {
      ...about,
      status: 'skipped',
      values: [],
      message: `Its data (${data}) are not shipped with Ogive.`,
    };
  try {
    const { suite }: { suite: Suite } = await import(`../../shared/verification/cases/${name}.ts`);
    const table = path ? (await loadTable(readFileSync(path), basename(path))).table : EMPTY_TABLE;
    const values = await checkCase(suite, reference, table, serialJob());
    return { ...about, status: values.every(({ agrees }) => agrees) ? 'passed' : 'failed', values };
  } catch (error) {
    return {
      ...about,
      status: 'failed',
      values: [],
      message: `It could not be computed: ${(error as Error).message}`,
    };
  }
}

/** @param only Keeps the cases whose suite or id contains this text. */
export async function verifyInstallation(only: string, progress: Job['progress']): Promise<Verification> {
  const wanted = readdirSync(assetPath('reference'))
    .sort()
    .flatMap((file) => {
      const references: ReferenceCase[] = JSON.parse(readFileSync(assetPath('reference', file), 'utf8'));
      return references.map((reference) => ({ name: basename(file, '.json'), reference }));
    })
    .filter(({ name, reference }) => name.includes(only) || reference.id.includes(only));
  const cases: CaseOutcome[] = [];
  for (const { name, reference } of wanted) {
    progress(`Checking case ${cases.length + 1} of ${wanted.length}`, cases.length / wanted.length);
    cases.push(await verifyCase(name, reference));
  }
  const tally = (wantedStatus: CaseOutcome['status']) =>
    cases.filter(({ status }) => status === wantedStatus).length;
  const { electron, node } = process.versions;
  return {
    version: VERSION,
    runtime: `${electron ? `Electron ${electron}` : `Node ${node}`} on ${process.platform} ${process.arch}`,
    date: new Date().toISOString().slice(0, 10),
    passed: tally('passed'),
    failed: tally('failed'),
    skipped: tally('skipped'),
    cases,
  };
}
