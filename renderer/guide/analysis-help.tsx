/** Offline help for an analysis, from its definition. */
import { Button, List, Stack, Text, Title } from '@mantine/core';
import type { Definition } from '../../shared/analyses/frame/definition';
import type { Figure } from '../../shared/report/figure';
import { runCommand } from '../commands';
import { Fold } from '../shell/fold';

const Heading = ({ children }: { children: string }) => (
  <Title order={3} size="h6" mt="xs">
    {children}
  </Title>
);

/** @param figures Those of the result on show, whose captions say how to read them. */
export function AnalysisHelp({ definition, figures = [] }: { definition: Definition; figures?: Figure[] }) {
  const { id, question, help, example, references } = definition;
  const distinct = [...new Map(figures.map((figure) => [figure.title, figure])).values()];
  return (
    <Stack gap={6} align="flex-start" maw="42rem">
      <Text size="lg" fw={500}>
        {question}
      </Text>
      <Heading>When to use it</Heading>
      <Text size="sm">{help.when}</Text>
      <Heading>What it assumes</Heading>
      <List size="sm">
        {help.assumes.map((assumption) => (
          <List.Item key={assumption}>{assumption}</List.Item>
        ))}
      </List>
      <Heading>How to read the plots</Heading>
      <Text size="sm">
        Each plot says under it what to look for. Point at a case to see who it is; click to select it in the
        sheet and in every plot.
      </Text>
      {distinct.map(({ title, caption }) => (
        <Text size="sm" key={title}>
          <b>{title}.</b> {caption}
        </Text>
      ))}
      <Heading>Example</Heading>
      <Text size="sm">{example.title}</Text>
      <Button size="xs" variant="default" mb="xs" onClick={() => runCommand('open-example', id)}>
        Open the example study
      </Button>
      <Fold title="References">
        {references.map((reference) => (
          <p key={reference} className="note">
            {reference}
          </p>
        ))}
      </Fold>
    </Stack>
  );
}
