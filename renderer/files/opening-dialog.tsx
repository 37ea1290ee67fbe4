import { Modal } from '@mantine/core';
import { ImportPreview } from '../import/import-preview';
import { JobProgress } from './job-progress';
import { acceptData, cancelOpening, readData, useOpening } from './opening';

/** A small file is read within this time, and its progress would only flash. */
const QUIET_MILLISECONDS = 200;

/** Progress while a file is first read; then, for data, the preview. */
export function OpeningDialog() {
  const opening = useOpening((state) => state.opening);
  const { file, jobId, reading, error, settings } = opening ?? {};
  const isFirstReading = !!jobId && !reading && Object.keys(settings!).length === 0;
  return (
    <>
      <Modal
        opened={isFirstReading}
        centered
        title={`Opening ${file?.name}`}
        closeOnClickOutside={false}
        onClose={cancelOpening}
        returnFocus={false}
        transitionProps={{ duration: 1, exitDuration: 0, enterDelay: QUIET_MILLISECONDS }}
      >
        {jobId && <JobProgress jobId={jobId} onCancel={cancelOpening} />}
      </Modal>
      {opening && !isFirstReading && (
        <ImportPreview
          fileName={opening.file.name}
          reading={reading}
          error={error}
          busy={!!jobId}
          settings={opening.settings}
          onChange={(next) => void readData(opening, next)}
          onAccept={() => void acceptData(opening)}
          onCancel={cancelOpening}
        />
      )}
    </>
  );
}
