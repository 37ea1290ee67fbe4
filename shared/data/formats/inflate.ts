import { Inflate } from 'fflate';
import { joinBytes } from './bytes';

/** Deflate packs at most about 1,000 to 1, so no step yields more than some 16 MB. */
const STEP_BYTES = 16_384;

/** Unpacks raw deflate data. Undefined if they are damaged, or prove larger than their file said. */
export function inflateWithin(packed: Uint8Array, most: number): Uint8Array | undefined {
  const chunks: Uint8Array[] = [];
  let size = 0;
  const stream = new Inflate((chunk) => {
    chunks.push(chunk);
    size += chunk.length;
  });
  try {
    for (let at = 0; at < packed.length; at += STEP_BYTES) {
      stream.push(packed.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= packed.length);
      if (size > most) return undefined;
    }
  } catch {
    return undefined;
  }
  return joinBytes(chunks);
}
