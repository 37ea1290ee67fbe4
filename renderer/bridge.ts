import type { Bridge } from '../main/ipc-contract';

declare global {
  interface Window {
    ogive: Bridge;
  }
}

export const bridge = window.ogive;
