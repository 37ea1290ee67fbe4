/** The library's curves as pictures to choose from. */
import { Modal, Text, Title, UnstyledButton } from '@mantine/core';
import { CURVE_FAMILIES, type LibraryCurve, thumbnail } from '../../../shared/formula/curve-library';
import { extent } from '../../../shared/numeric/summaries';

export function Thumbnail({ curve }: { curve: LibraryCurve }) {
  const values = thumbnail(curve);
  const [low, high] = extent(values);
  const points = Array.from(
    values,
    (value, i) => `${6 + (56 * i) / (values.length - 1)},${38 - (34 * (value - low)) / (high - low)}`,
  );
  return (
    <svg className="curve-thumbnail" viewBox="0 0 64 44" aria-hidden>
      <path d="M2 1V42H63" />
      <polyline points={points.join(' ')} />
    </svg>
  );
}

interface Props {
  chosen?: LibraryCurve;
  onChoose(id: string): void;
  onClose(): void;
}

export function CurveLibrary({ chosen, onChoose, onClose }: Props) {
  return (
    <Modal
      opened
      title="Choose a curve"
      size="68rem"
      onClose={onClose}
      closeButtonProps={{ 'aria-label': 'Close' }}
    >
      {CURVE_FAMILIES.map(({ title, curves }) => (
        <section key={title}>
          <Title order={3} size="h6" mb={4}>
            {title}
          </Title>
          <div className="curve-choices">
            {curves.map((curve) => (
              <UnstyledButton
                key={curve.id}
                className="curve-card"
                aria-pressed={curve === chosen}
                onClick={() => onChoose(curve.id)}
              >
                <Thumbnail curve={curve} />
                <span>
                  <Text component="span" display="block" size="sm" fw={600}>
                    {curve.title}
                  </Text>
                  <Text component="span" display="block" size="xs" c="dimmed">
                    {curve.use}
                  </Text>
                </span>
              </UnstyledButton>
            ))}
          </div>
        </section>
      ))}
    </Modal>
  );
}
