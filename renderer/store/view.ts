/** What the window shows. None of it is saved. */
import { create } from 'zustand';

interface ViewState {
  tab: 'data' | 'results';
  /** Row numbers from 1, highlighted in the sheet and in every plot. */
  selectedRows: number[];
  /** The key of the analysis on show. */
  current: string | null;
}

export const useView = create<ViewState>(() => ({ tab: 'data', selectedRows: [], current: null }));

export function selectRows(selectedRows: number[]): void {
  useView.setState({ selectedRows });
}
