import type { FieldProps } from './props';
import { TextField } from './typed-fields';

export function CurveField(props: FieldProps<string>) {
  return <TextField {...props} />;
}
