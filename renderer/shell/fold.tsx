import { type ReactNode, useState } from 'react';

/** A disclosure whose content is built only while it is open. */
export function Fold({
  title,
  forceOpen,
  children,
}: {
  title: string;
  forceOpen?: boolean;
  children: ReactNode;
}) {
  const [isOpen, setOpen] = useState(false);
  return (
    <details
      className="fold"
      open={isOpen || forceOpen}
      onToggle={(event) => event.target === event.currentTarget && setOpen(event.currentTarget.open)}
    >
      <summary>{title}</summary>
      {(isOpen || forceOpen) && children}
    </details>
  );
}
