/** The example studies: a few to begin with, and all of them by family. */
import { Stack, Text, Title, UnstyledButton } from '@mantine/core';
import { CATALOGUE } from '../../shared/analyses/catalogue';
import { type Definition, FAMILIES } from '../../shared/analyses/frame/definition';
import { Fold } from '../shell/fold';
import { openExample } from './opening';

const MOST_FEATURED = 6;

const families = Object.entries(FAMILIES)
  .map(([family, title]) => ({
    title,
    members: CATALOGUE.filter((definition) => definition.family === family),
  }))
  .filter(({ members }) => members.length > 0);

/** The leading analysis of each family shows the range of the product. */
const featured = families
  .flatMap(({ members }) => members.find(({ specialised }) => !specialised) ?? [])
  .slice(0, MOST_FEATURED);

function Cards({ definitions }: { definitions: Definition[] }) {
  return (
    <div className="start-cards">
      {definitions.map(({ id, title, example }) => (
        <UnstyledButton
          key={id}
          className="start-card"
          data-example={id}
          onClick={() => void openExample(id)}
        >
          <Text span size="sm" fw={600}>
            {example.title}
          </Text>
          <Text span size="xs" c="dimmed">
            {title}
          </Text>
        </UnstyledButton>
      ))}
    </div>
  );
}

export function ExampleList() {
  return (
    <Stack component="section" gap="xs" aria-labelledby="start-examples">
      <Title id="start-examples" order={2} size="h5">
        Example studies
      </Title>
      <Cards definitions={featured} />
      <Fold title={`All ${CATALOGUE.length} examples`}>
        <Stack gap="xs">
          {families.map(({ title, members }) => (
            <Stack key={title} gap={6}>
              <Title order={3} size="h6">
                {title}
              </Title>
              <Cards definitions={members} />
            </Stack>
          ))}
        </Stack>
      </Fold>
    </Stack>
  );
}
