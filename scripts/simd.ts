import { join } from 'node:path';

export const SIMD_FOLDER = 'shared/numeric/simd';

/** The bytes of the WebAssembly module, from its AssemblyScript source. */
export async function compileKernels(): Promise<number[]> {
  const { main } = await import('assemblyscript/asc');
  let bytes: number[] = [];
  const flags = '-O3 --enable simd --runtime stub --importMemory --noExportMemory --outFile kernels.wasm';
  const { error, stderr } = await main([join(SIMD_FOLDER, 'assembly', 'kernels.ts'), ...flags.split(' ')], {
    writeFile: (_, contents) => void (bytes = [...(contents as Uint8Array)]),
  });
  if (error) throw new Error(stderr.toString());
  return bytes;
}
