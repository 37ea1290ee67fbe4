/** The user's changes to the study's list of analyses. Each can be undone. */
import type { Draft } from '../../shared/analyses/frame/fields';
import type { Study, StudyAnalysis } from '../../shared/project/study';
import { changeStudy, useStudy } from './study';
import { useView } from './view';

export function withAnalysis(study: Study, key: string, changes: Partial<StudyAnalysis>): Study {
  return {
    ...study,
    analyses: study.analyses.map((analysis) =>
      analysis.key === key ? { ...analysis, ...changes } : analysis,
    ),
  };
}

export function findInStudy(key: string | null): StudyAnalysis | undefined {
  return useStudy.getState().study?.analyses.find((analysis) => analysis.key === key);
}

export function showAnalysis(key: string): void {
  useView.setState({ current: key, tab: 'results' });
}

export function addAnalysis(analysis: string, title: string, options: Draft): string {
  const key = crypto.randomUUID();
  changeStudy('add analysis', (study) => {
    const titles = new Set(study.analyses.map((other) => other.title));
    let unique = title;
    for (let copy = 2; titles.has(unique); copy++) unique = `${title} (${copy})`;
    return { ...study, analyses: [...study.analyses, { key, analysis, title: unique, options }] };
  });
  showAnalysis(key);
  return key;
}

export function changeAnalysis(label: string, key: string, changes: Partial<StudyAnalysis>): void {
  changeStudy(label, (study) => withAnalysis(study, key, changes));
}

export function removeAnalysis(key: string): void {
  changeStudy('delete analysis', (study) => ({
    ...study,
    analyses: study.analyses.filter((analysis) => analysis.key !== key),
  }));
}

export function moveAnalysis(from: number, to: number): void {
  changeStudy('reorder analyses', (study) => {
    const analyses = [...study.analyses];
    analyses.splice(to, 0, ...analyses.splice(from, 1));
    return { ...study, analyses };
  });
}

/** The analysis on show: the chosen one, or the first where that is gone. */
export function useCurrentAnalysis(): StudyAnalysis | undefined {
  const current = useView((state) => state.current);
  return useStudy(({ study }) => study?.analyses.find(({ key }) => key === current) ?? study?.analyses[0]);
}
