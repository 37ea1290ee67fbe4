import { Notification, Stack } from '@mantine/core';
import { dismiss, useNotices } from '../store/notices';

export function Notices() {
  const notices = useNotices((state) => state.notices);
  return (
    <Stack className="notices" gap="xs" aria-live="polite">
      {notices.map(({ id, level, message }) => (
        <Notification
          key={id}
          role={level === 'error' ? 'alert' : 'status'}
          color={level === 'error' ? 'red' : undefined}
          withBorder
          closeButtonProps={{ 'aria-label': 'Dismiss' }}
          onClose={() => dismiss(id)}
        >
          {message}
        </Notification>
      ))}
    </Stack>
  );
}
