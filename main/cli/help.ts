import { IMPORT_HELP } from './import-flags';

export const HELP = `Ogive: an offline statistics workbench for clinicians.

  ogive [file]                        open the workbench, with a study or a data file
  ogive list [--json]                 the analyses
  ogive describe <id>                 an analysis's options and example, as JSON
  ogive inspect <file> [--json]       how a data file is read
  ogive run <id> --data <file> --options '<json>'
  ogive run <id> --example            the analysis's own example; --options changes it
  ogive run <study.ogive>             rerun every analysis of a saved study
  ogive verify [part of a name]       rerun the reference cases; takes --json, --html and --pdf
  ogive --version

Flags of run:
  --json                              print the result as JSON, at full precision
  --pdf <file>                        write the report as a PDF
  --html <file>                       write it as one web page
  --docx <file>                       write it for Word
  --save <file.ogive>                 save the data, options and results as a study
  --cores <number>                    use this many cores; results are the same on any number

Flags of inspect and run, for a data file that is not read as you intend:
${IMPORT_HELP}

Exit status: 0 for a result, 2 for input that is refused, 1 for a fault in Ogive.
`;
