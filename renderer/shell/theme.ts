import { type CSSVariablesResolver, createTheme } from '@mantine/core';

export const theme = createTheme({
  fontFamily: "'Inter Variable', system-ui, sans-serif",
  primaryColor: 'ink',
  primaryShade: 7,
  colors: {
    ink: [
      '#eef5fb',
      '#dbe9f5',
      '#b3d1ea',
      '#88b8e0',
      '#65a2d7',
      '#3f8bc9',
      '#2478b8',
      '#0f639f',
      '#0b5487',
      '#08436d',
    ],
  },
  defaultRadius: 'sm',
  respectReducedMotion: true,
  headings: { fontWeight: '600' },
  components: {
    Modal: {
      // The page itself never scrolls, and locking it would restyle every cell and point.
      defaultProps: {
        lockScroll: false,
        closeButtonProps: { 'aria-label': 'Close' },
        transitionProps: { duration: 80 },
      },
    },
  },
});

/** Mantine's secondary and error text is too faint for WCAG AA. */
export const contrastVariables: CSSVariablesResolver = () => ({
  variables: {},
  light: {
    '--mantine-color-dimmed': '#56606b',
    '--mantine-color-error': '#b42318',
    '--mantine-color-placeholder': '#6b747e',
  },
  dark: {
    '--mantine-color-dimmed': '#adb2b8',
    '--mantine-color-error': '#ff9c94',
    '--mantine-color-placeholder': '#9a9fa5',
  },
});
