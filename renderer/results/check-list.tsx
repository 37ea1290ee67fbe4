import { IconAlertOctagon, IconAlertTriangle, IconCheck, IconInfoCircle } from '@tabler/icons-react';
import type { Check } from '../../shared/report/result';
import { CHECK_WORDS } from '../../shared/report/sections';

const ICONS = { ok: IconCheck, info: IconInfoCircle, warning: IconAlertTriangle, error: IconAlertOctagon };

export function CheckList({ checks }: { checks: Check[] }) {
  if (checks.length === 0) return null;
  return (
    <ul className="checks">
      {checks.map(({ level, message }, at) => {
        const Icon = ICONS[level];
        return (
          <li key={at} data-level={level}>
            <Icon size={17} role="img" aria-label={CHECK_WORDS[level]} />
            <span>{message}</span>
          </li>
        );
      })}
    </ul>
  );
}
