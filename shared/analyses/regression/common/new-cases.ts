/** Naming the new cases of a prediction, and warning of those outside the data. */
import type { Sample } from '../../../data/sample';
import type { Design, Profile } from '../../../formula/design';
import { extent } from '../../../numeric/summaries';
import type { Check } from '../../../report/result';
import { formatNumber } from '../../../report/words';

/** "age 50, sex male", with the typical value of each variable that was left out. */
export function describeProfile(variables: Design['variables'], profile: Profile): string {
  const shown = (value: number | string) =>
    typeof value === 'number' ? String(Number(value.toPrecision(6))) : value;
  return (
    variables.map(({ name, typical }) => `${name} ${shown(profile[name] ?? typical)}`).join(', ') ||
    'any patient'
  );
}

export function extrapolationChecks(
  sample: Sample,
  variables: Design['variables'],
  profiles: readonly Profile[],
): Check[] {
  return variables.flatMap(({ name, levels }): Check[] => {
    if (levels) return [];
    const [low, high] = extent(sample.numbers(name));
    const outside = profiles.findIndex(
      (profile) => Number(profile[name]) < low || Number(profile[name]) > high,
    );
    if (outside < 0) return [];
    return [
      {
        level: 'warning',
        message: `New case ${outside + 1} has ${name} outside the data (${formatNumber(low)} to ${formatNumber(high)}), where the model is untested.`,
      },
    ];
  });
}
