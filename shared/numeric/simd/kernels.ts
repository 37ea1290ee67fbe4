/** WebAssembly SIMD for the loops over tall matrices. Each has a plain twin, for small ones and for where it cannot run. */
import type { Matrix } from '../matrix';
import binary from './binary.json';

/** Rows are worked on a block at a time, which stays in the cache. The kernels have the same number. */
export const BLOCK_ROWS = 128;

/** Fewer rows gain nothing worth having; more columns would not fit the module's memory. */
const FEWEST_ROWS = 1000;
const MOST_COLUMNS = 256;
const PAGES = 18;

/** Addresses are in bytes, as `byteOffset` gives them. */
export interface Kernels {
  /** Views of the module's memory with these lengths, set to zero. They hold until the next call. */
  arrays(...lengths: number[]): Float64Array[];
  foldBlock(r: number, block: number, width: number): void;
  transformBlock(x: number, t: number, out: number, lengths: number, k: number, isUpper: boolean): void;
}

function load(): Kernels | null {
  // The window's content security policy forbids compiling, and it only checks options.
  if ('document' in globalThis) return null;
  try {
    const memory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES });
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(binary)), {
      env: { memory },
    });

    const arrays = (...lengths: number[]) => {
      let end = 0;
      return lengths.map((length) =>
        new Float64Array(memory.buffer, 8 * ((end += length) - length), length).fill(0),
      );
    };
    return { ...(exports as unknown as Kernels), arrays };
  } catch {
    return null;
  }
}

let loaded: Kernels | null | undefined;

/** The kernels, if they suit a matrix of this size and can run here. */
export function kernelsFor({ rows, cols }: Pick<Matrix, 'rows' | 'cols'>): Kernels | null {
  if (rows < FEWEST_ROWS || cols > MOST_COLUMNS) return null;
  if (loaded === undefined) loaded = load();
  return loaded;
}
