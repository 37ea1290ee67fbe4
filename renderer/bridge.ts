import type { Bridge, Outcome, Parcelled } from '../main/ipc-contract';
import { Unpacker, packer } from '../shared/parcels';

declare global {
  interface Window {
    ogive: Bridge;
  }
}

const { ogive } = window;

async function sendAhead(next: NonNullable<ReturnType<typeof packer>>): Promise<Parcelled> {
  const token = crypto.randomUUID();
  for (let isLast = false; !isLast;) {
    const parcel = next();
    await ogive.sendParcel({ token, parcel });
    ({ isLast } = parcel);
  }
  return { parcels: token };
}

async function fetchParcels({ parcels }: Parcelled): Promise<unknown> {
  const unpacker = new Unpacker();
  for (let isLast = false; !isLast;) {
    const parcel = await ogive.takeParcel(parcels);
    unpacker.add(parcel);
    ({ isLast } = parcel);
  }
  return unpacker.value;
}

/** The same request, with a large argument or answer crossing in parcels. */
function inParcels<Argument, Answer extends Outcome<unknown>>(
  request: (argument: Argument) => Promise<Answer>,
) {
  return async (argument: Argument): Promise<Answer> => {
    const next = packer(argument);
    const answer: Answer | Parcelled = await request(next ? ((await sendAhead(next)) as Argument) : argument);
    return 'parcels' in answer ? ((await fetchParcels(answer as Parcelled)) as Answer) : answer;
  };
}

export const bridge: Bridge = {
  ...ogive,
  exportFile: inParcels(ogive.exportFile),
  keepPart: inParcels(ogive.keepPart),
  offerFile: inParcels(ogive.offerFile),
  readData: inParcels(ogive.readData),
  readStudy: inParcels(ogive.readStudy),
  runAnalysis: inParcels(ogive.runAnalysis),
};
