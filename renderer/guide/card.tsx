import { Text, UnstyledButton } from '@mantine/core';

interface Props {
  title: string;
  detail: string;
  'data-analysis'?: string;
  onClick(): void;
}

export function Card({ title, detail, ...rest }: Props) {
  return (
    <UnstyledButton className="card" {...rest}>
      <Text component="span" size="sm" fw={600}>
        {title}
      </Text>
      <Text component="span" size="xs" c="dimmed">
        {detail}
      </Text>
    </UnstyledButton>
  );
}
