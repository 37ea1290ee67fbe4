// The compiled kernels are kept in the repository, so that nothing else waits for them. A test checks them against their source.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SIMD_FOLDER, compileKernels } from './simd';

void compileKernels().then((bytes) => writeFileSync(join(SIMD_FOLDER, 'binary.json'), `[${bytes}]\n`));
