/** Main's side of the bridge. Each message must come from the workbench's own page, and fit its schema. */
import { type BrowserWindow, ipcMain } from 'electron';
import { z } from 'zod';
import { importSettingsSchema } from '../../shared/data/formats/settings';
import { outlineSchema } from '../../shared/project/outline';
import { optionsSchema } from '../../shared/project/result-schema';
import { columnSchema, tableFrame } from '../../shared/project/study-schema';
import type { Column } from '../../shared/data/table';
import type { Result } from '../../shared/report/result';
import type { Outcome, Requests } from '../ipc-contract';
import { outcomeOf } from '../outcome';
import { WORKBENCH_URL } from './pages';
import { Parcels, parcelSchema } from './parcels';

type Name = keyof Requests;
type Argument<Request extends Name> = Parameters<Requests[Request]>[0];
type Answer<Request extends Name> = Awaited<ReturnType<Requests[Request]>>;
type Value<Ending> = Ending extends Outcome<unknown> ? Extract<Ending, { status: 'done' }>['value'] : Ending;

/** A handler returns its value or throws; either becomes an Outcome. */
type AllHandlers = {
  [Request in Name]: (
    argument: Argument<Request>,
  ) => Value<Answer<Request>> | Promise<Value<Answer<Request>>>;
};

export type Handlers = Omit<AllHandlers, 'sendParcel' | 'takeParcel'>;

const id = z.string().max(100);
const bytes = z.instanceof(Uint8Array);
const nothing = z.undefined();

/** Main only passes these on to a utility process, where the worst that a wrong cell can do is fail one job. */
const passedColumn = z.custom<Column>((column) => (column as Column | null)?.values instanceof Float64Array);

/** Main only stores a result, which is checked in full when it is read back. */
const storedResult = z.custom<Result>((result) => Array.isArray((result as Result | null)?.figures));

const SCHEMAS: { [Request in Name]: z.ZodType<Argument<Request>> } = {
  runAnalysis: z.object({
    jobId: id,
    analysis: id,
    options: optionsSchema,
    table: tableFrame.extend({ columns: z.array(passedColumn) }),
  }),
  cancel: id,
  loadExample: id,
  verify: z.object({ jobId: id }),
  exportPdf: z.object({ name: z.string(), html: z.string() }),
  exportFile: z.object({
    name: z.string(),
    extension: z.enum(['html', 'docx', 'svg', 'png', 'csv', 'xlsx']),
    bytes,
  }),
  writeClipboard: z.object({ text: z.string(), html: z.string().optional() }),
  readClipboard: nothing,
  chooseFile: nothing,
  offerFile: z.object({ name: z.string().max(1000), bytes }),
  takeRequestedFile: nothing,
  readData: z.object({ jobId: id, token: id, settings: importSettingsSchema }),
  readStudy: z.object({ jobId: id, token: id }),
  earlierWork: nothing,
  discardRecovery: id,
  switchStudy: z.object({ token: id.optional() }).nullable(),
  keepPart: z.object({ id: z.int(), part: z.union([columnSchema, storedResult]) }),
  keepStudy: z.object({ outline: outlineSchema, isChanged: z.boolean() }),
  saveStudy: z.object({ asCopy: z.boolean() }),
  askAboutChanges: z.string(),
  closeWindow: nothing,
  sendParcel: z.object({ token: id, parcel: parcelSchema }),
  takeParcel: id,
};

/** These answer with a bare value. */
const PLAIN = new Set<Name>(['cancel', 'writeClipboard', 'readClipboard', 'sendParcel', 'takeParcel']);

/** These can answer with a table or a result. */
const BULKY = new Set<Name>(['readData', 'readStudy', 'runAnalysis']);

function answer<Request extends Name>(
  window: BrowserWindow,
  name: Request,
  handler: AllHandlers[Request],
  parcels: Parcels,
): void {
  ipcMain.handle(name, ({ sender, senderFrame }, argument: unknown) => {
    const handle = () => {
      const isOurs =
        sender === window.webContents &&
        senderFrame?.parent === null &&
        senderFrame.url.startsWith(WORKBENCH_URL);
      const parsed = SCHEMAS[name].safeParse(parcels.unpack(argument));
      // The schema's own message is not passed on, since it could quote a cell.
      if (!isOurs || !parsed.success) throw new Error(`the request ${name} was not valid`);
      return handler(parsed.data);
    };
    if (PLAIN.has(name)) return handle();
    return outcomeOf(handle).then((outcome) => (BULKY.has(name) ? parcels.pack(outcome) : outcome));
  });
}

export function answerRequests(window: BrowserWindow, handlers: Handlers): void {
  const parcels = new Parcels();
  const all: AllHandlers = {
    ...handlers,
    sendParcel: ({ token, parcel }) => parcels.receive(token, parcel),
    takeParcel: (token) => parcels.take(token),
  };
  for (const name of Object.keys(SCHEMAS) as Name[]) answer(window, name, all[name], parcels);
}
