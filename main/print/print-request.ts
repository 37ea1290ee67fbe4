/** How the command line asks Electron for a PDF: this switch names a folder that holds these files. */
export const PRINT_SWITCH = 'print-report';
export const PRINT_FILES = { html: 'report.html', pdf: 'report.pdf' };
