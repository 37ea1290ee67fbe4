import { Alert, Button } from '@mantine/core';
import { Component, type ReactNode } from 'react';

/** A fault in drawing one part of the window costs that part, never the study. */
export class Boundary extends Component<{ what: string; children: ReactNode }, { failed: boolean }> {
  override state = { failed: false };

  static getDerivedStateFromError() {
    return { failed: true };
  }

  override render() {
    if (!this.state.failed) return this.props.children;
    return (
      <Alert color="red" m="sm" title={`Ogive could not show ${this.props.what}`}>
        This is a fault in Ogive. Your data are unchanged, and you can still save the study.
        <Button
          display="block"
          mt="xs"
          size="xs"
          variant="default"
          onClick={() => this.setState({ failed: false })}
        >
          Try again
        </Button>
      </Alert>
    );
  }
}
