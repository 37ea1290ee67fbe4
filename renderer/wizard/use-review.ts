import { findAnalysis } from '../../shared/analyses/catalogue';
import { type Review, reviewDraft } from '../../shared/analyses/frame/draft';
import type { Table } from '../../shared/data/table';
import { useStudy } from '../store/study';
import type { Editing } from './state';

let last: { draft: Editing['draft']; table: Table; review: Review } | undefined;

/** The draft's problems and preview. The wizard and the page beside it share one computation. */
export function useReview({ analysis, draft }: Editing): Review {
  const table = useStudy((state) => state.study!.table);
  return reviewOnce(analysis, draft, table);
}

function reviewOnce(analysis: string, draft: Editing['draft'], table: Table): Review {
  if (last?.draft !== draft || last.table !== table)
    last = { draft, table, review: reviewDraft(findAnalysis(analysis), draft, table) };
  return last.review;
}
