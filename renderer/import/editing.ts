import type { ColumnSettings, ImportSettings } from '../../shared/data/formats/settings';

export interface Editing {
  settings: ImportSettings;
  onChange(settings: ImportSettings): void;
}

export function ownSettings({ columns = {} }: ImportSettings, name: string): ColumnSettings {
  return Object.hasOwn(columns, name) ? columns[name] : {};
}

export function withColumn(settings: ImportSettings, name: string, change: ColumnSettings): ImportSettings {
  return {
    ...settings,
    columns: { ...settings.columns, [name]: { ...ownSettings(settings, name), ...change } },
  };
}

/** For a change that may give other columns, to which the answers about the present ones would not apply. */
export function withLayout(
  { columns: _columns, ...settings }: ImportSettings,
  change: ImportSettings,
): ImportSettings {
  return { ...settings, ...change };
}
