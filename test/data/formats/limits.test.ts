// How quickly, and in how much memory, is measured by test/bench/import-scale.ts.
import { expect, test } from 'vitest';
import { loadTable } from '../../../shared/data/read-table';
import { OVERSIZED } from './oversized';

test.each(OVERSIZED)('%s is refused', async (name, make, cause) => {
  await expect(loadTable(make(), name)).rejects.toThrow(cause);
});
