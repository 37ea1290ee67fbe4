import { type KeyboardEvent, useLayoutEffect, useRef } from 'react';
import { ARROWS, advance, cellElement, shifted, stopTyping } from './navigation';
import { activeColumn, focusGrid, select, useSheet } from './sheet-state';

/** Lies over the active cell, and stays with it as the grid scrolls. */
function followActiveCell(input: HTMLInputElement): () => void {
  let frame = 0;
  const place = () => {
    const cell = cellElement(useSheet.getState().selection.active)?.getBoundingClientRect();
    const body = input.parentElement!.getBoundingClientRect();
    if (cell)
      Object.assign(input.style, {
        left: `${cell.left - body.left}px`,
        top: `${cell.top - body.top}px`,
        width: `${cell.width}px`,
        height: `${cell.height}px`,
      });
    input.style.opacity = cell ? '1' : '0';
    frame = requestAnimationFrame(place);
  };
  place();
  return () => cancelAnimationFrame(frame);
}

function Editor({ text, arrowsLeave }: { text: string; arrowsLeave: boolean }) {
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    input.current!.focus({ preventScroll: true });
    input.current!.setSelectionRange(text.length, text.length);
    return followActiveCell(input.current!);
  }, [text]);

  function onKeyDown(event: KeyboardEvent<HTMLInputElement>) {
    const { key, shiftKey, currentTarget } = event;
    const arrow = arrowsLeave && !shiftKey ? ARROWS[key] : undefined;
    if (key === 'F2') useSheet.setState({ editing: { text, arrowsLeave: !arrowsLeave } });
    if (event.nativeEvent.isComposing || !(arrow || key === 'Enter' || key === 'Tab' || key === 'Escape'))
      return;
    event.preventDefault();
    event.stopPropagation();
    stopTyping(key === 'Escape' ? undefined : currentTarget.value);
    focusGrid();
    if (arrow) select(shifted(useSheet.getState().selection.active, arrow));
    else if (key === 'Enter' || key === 'Tab') advance(key, shiftKey);
  }

  return (
    <input
      ref={input}
      className="sheet-editor"
      aria-label={`${activeColumn()?.name ?? 'New column'}, row ${useSheet.getState().selection.active.row + 1}`}
      defaultValue={text}
      spellCheck={false}
      onKeyDown={onKeyDown}
      onBlur={({ currentTarget }) =>
        document.activeElement !== currentTarget && stopTyping(currentTarget.value)
      }
    />
  );
}

export function CellEditor() {
  const editing = useSheet((state) => state.editing);
  return editing && <Editor {...editing} />;
}
