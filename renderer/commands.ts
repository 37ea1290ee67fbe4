/** Menu items, shortcuts and buttons all raise commands; the part of the window that owns one listens for it. */
import { useEffect, useRef } from 'react';

type Handler = (argument?: string) => void;

const handlers = new Map<string, Set<Handler>>();

export function runCommand(id: string, argument?: string): void {
  handlers.get(id)?.forEach((handler) => handler(argument));
}

/** Handles a command while the component is mounted. */
export function useCommand(id: string, handler: Handler): void {
  const latest = useRef(handler);
  useEffect(() => {
    latest.current = handler;
  });
  useEffect(() => {
    const listener: Handler = (argument) => latest.current(argument);
    handlers.set(id, (handlers.get(id) ?? new Set()).add(listener));
    return () => void handlers.get(id)!.delete(listener);
  }, [id]);
}
