/** Short messages at the foot of the window. Errors stay until they are closed. */
import { create } from 'zustand';

export interface Notice {
  id: number;
  level: 'info' | 'error';
  message: string;
}

const INFO_MILLISECONDS = 6000;
let lastId = 0;

export const useNotices = create<{ notices: Notice[] }>(() => ({ notices: [] }));

export function dismiss(id: number): void {
  useNotices.setState(({ notices }) => ({ notices: notices.filter((notice) => notice.id !== id) }));
}

export function notify(message: string, level: Notice['level'] = 'info'): void {
  const id = ++lastId;
  useNotices.setState(({ notices }) => ({
    notices: [...notices.filter((notice) => notice.message !== message).slice(-2), { id, level, message }],
  }));
  if (level === 'info') setTimeout(() => dismiss(id), INFO_MILLISECONDS);
}

/** Shows the message until the work has ended. */
export function whileNotifying<Value>(message: string, work: Promise<Value>): Promise<Value> {
  notify(message);
  const id = lastId;
  return work.finally(() => dismiss(id));
}
