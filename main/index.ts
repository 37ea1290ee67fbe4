/** Electron's entry: the workbench, or a printer for the command line. */
import { app } from 'electron';
import { lockDownApplication } from './desktop/safety';
import { runWorkbench } from './desktop/workbench';
import { PRINT_SWITCH } from './print/print-request';
import { runPrinter } from './print/printer';

lockDownApplication();
const printFolder = app.commandLine.getSwitchValue(PRINT_SWITCH);
void (printFolder ? runPrinter(printFolder) : runWorkbench());
