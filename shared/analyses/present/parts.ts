/** A result is put together from parts, each with its own sentences, checks, tables and figures. */
import type { Findings } from '../../report/result';

export type Part = Partial<Findings>;

export function joinParts(parts: (Part | false | undefined)[]): Findings {
  const present = parts.filter((part) => !!part);
  return {
    summary: present.flatMap(({ summary }) => summary ?? []),
    checks: present.flatMap(({ checks }) => checks ?? []),
    tables: present.flatMap(({ tables }) => tables ?? []),
    figures: present.flatMap(({ figures }) => figures ?? []),
    methods: present.flatMap(({ methods }) => methods || []).join(' '),
    effects: present.flatMap(({ effects }) => effects ?? []),
    influential: present.find(({ influential }) => influential)?.influential,
  };
}
