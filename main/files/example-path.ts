import type { Definition } from '../../shared/analyses/frame/definition';
import { assetPath } from '../installation';

/** Where an example's data are. It stands apart from examples.ts so that `ogive describe` loads no file reader. */
export function examplePath({ example }: Definition): string | null {
  return example.data && assetPath('data', example.data);
}
