/** A curve from the library, with what its parameters mean, or a typed formula, with how it was read. */
import './curve-field.css';
import { Button, Group, Input, Stack, Text, Textarea } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { parseCurve } from '../../../shared/formula/curve';
import { type LibraryCurve, findLibraryCurve } from '../../../shared/formula/curve-library';
import { FormulaProblem, namesIn } from '../../../shared/formula/expression';
import { Refusal } from '../../../shared/refusal';
import { capitalize } from '../../../shared/report/words';
import { CurveLibrary, Thumbnail } from './curve-library';
import { type FieldProps, wrapping } from './props';

function ChosenCurve({ curve }: { curve: LibraryCurve }) {
  return (
    <div className="curve-card">
      <Thumbnail curve={curve} />
      <Text size="sm" fw={600}>
        {curve.title}
      </Text>
      <details className="curve-meanings">
        <summary>Formula and what its parameters mean</summary>
        <code>y = {curve.formula}</code>
        <dl>
          {curve.parameters.map(({ name, meaning }) => (
            <div key={name}>
              <dt>{name}</dt>
              <dd>{capitalize(meaning)}</dd>
            </div>
          ))}
        </dl>
      </details>
    </div>
  );
}

/** Shows which names are columns, because a misspelt column would otherwise pass as a parameter. */
function readFormula(source: string, columns: string[]): { reading?: string; problem?: ReactNode } {
  try {
    const names = namesIn(parseCurve(source, columns)).filter((name) => name !== 'pi');
    const listed = (areColumns: boolean) =>
      names.filter((name) => columns.includes(name) === areColumns).join(', ') || 'none';
    return { reading: `Columns: ${listed(true)}. Parameters to estimate: ${listed(false)}.` };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (!(error instanceof FormulaProblem)) return { problem: error.message };
    const { at, brief } = error;
    const problem = (
      <>
        <code className="formula-place">
          {source.slice(0, at)}
          <mark>{source[at] ?? ' '}</mark>
          {source.slice(at + 1)}
        </code>
        {brief}
      </>
    );
    return { problem };
  }
}

export function CurveField(props: FieldProps<string>) {
  const { value, onChange, table } = props;
  const [isBrowsing, setBrowsing] = useState(false);
  // While a formula is being typed, a word that happens to name a library curve must not take the box away.
  const [isTyping, setTyping] = useState(false);
  const library = findLibraryCurve(value);
  const hasBox = isTyping || (value !== undefined && !library);
  const { reading, problem } =
    value && !library
      ? readFormula(
          value,
          table.columns.map(({ name }) => name),
        )
      : {};

  function choose(id: string): void {
    onChange(id);
    setTyping(false);
    setBrowsing(false);
  }

  function startTyping(): void {
    onChange(undefined);
    setTyping(true);
  }

  const error = problem ?? props.error;
  return (
    <Input.Wrapper {...wrapping(props)} error={hasBox ? undefined : error} labelElement="div">
      <Stack gap={6} my={4}>
        {library && <ChosenCurve curve={library} />}
        {hasBox && (
          <Textarea
            aria-label="Formula"
            className="formula-box"
            autosize
            autoFocus={isTyping}
            spellCheck={false}
            placeholder="a*exp(-k*time)"
            value={value ?? ''}
            description={reading}
            error={error}
            inputWrapperOrder={['input', 'description', 'error']}
            onChange={({ currentTarget }) => {
              setTyping(true);
              onChange(currentTarget.value || undefined);
            }}
          />
        )}
        <Group gap="xs">
          <Button
            size="xs"
            variant={value === undefined && !hasBox ? 'filled' : 'default'}
            onClick={() => setBrowsing(true)}
          >
            {library ? 'Change the curve…' : 'Choose a curve…'}
          </Button>
          {!hasBox && (
            <Button size="xs" variant="default" onClick={startTyping}>
              Type a formula
            </Button>
          )}
        </Group>
      </Stack>
      {isBrowsing && <CurveLibrary chosen={library} onChoose={choose} onClose={() => setBrowsing(false)} />}
    </Input.Wrapper>
  );
}
