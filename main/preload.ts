/** The bridge: the only thing that the sandboxed page can reach. Main validates every message. */
import { contextBridge, ipcRenderer } from 'electron';
import type { Bridge, Requests } from './ipc-contract';

function listen<Message>(channel: string) {
  return (listener: (message: Message) => void) => {
    const forward = (_: unknown, message: Message) => listener(message);
    ipcRenderer.on(channel, forward);
    return () => void ipcRenderer.off(channel, forward);
  };
}

const request = (name: keyof Requests) => (argument?: unknown) => ipcRenderer.invoke(name, argument);

const bridge: Bridge = {
  version: process.argv.findLast((argument) => argument.startsWith('--ogive-version='))!.split('=')[1],
  onProgress: listen('progress'),
  onCommand: listen('command'),
  runAnalysis: request('runAnalysis'),
  cancel: request('cancel'),
  loadExample: request('loadExample'),
  exportPdf: request('exportPdf'),
  exportFile: request('exportFile'),
  chooseFile: request('chooseFile'),
  offerFile: request('offerFile'),
  takeRequestedFile: request('takeRequestedFile'),
  readData: request('readData'),
  readStudy: request('readStudy'),
  earlierWork: request('earlierWork'),
  discardRecovery: request('discardRecovery'),
  switchStudy: request('switchStudy'),
  keepPart: request('keepPart'),
  keepStudy: request('keepStudy'),
  saveStudy: request('saveStudy'),
  askAboutChanges: request('askAboutChanges'),
  closeWindow: request('closeWindow'),
  verify: request('verify'),
  writeClipboard: request('writeClipboard'),
  readClipboard: request('readClipboard'),
  sendParcel: request('sendParcel'),
  takeParcel: request('takeParcel'),
};

contextBridge.exposeInMainWorld('ogive', bridge);
