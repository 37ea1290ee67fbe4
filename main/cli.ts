#!/usr/bin/env node
/** The command line. Each command is loaded only when it is asked for, so that none pays for the others. */
import { Refusal } from '../shared/refusal';
import { oneLine, print } from './cli/output';
import { VERSION } from './installation';
import { OUT_OF_MEMORY, isOutOfMemory } from './outcome';

const EXIT = { bug: 1, refused: 2 };

async function dispatch(words: string[]): Promise<void> {
  const [command, ...rest] = words;
  if (command === 'help' || words.includes('--help') || words.includes('-h'))
    return print((await import('./cli/help')).HELP);
  switch (command) {
    case '--version':
    case '-v':
      return print(`${VERSION}\n`);
    case 'list':
      return (await import('./cli/catalogue')).list(rest);
    case 'describe':
      return (await import('./cli/catalogue')).describe(rest);
    case 'inspect':
      return (await import('./cli/inspect')).inspect(rest);
    case 'run':
      return (await import('./cli/run')).run(rest);
    case 'verify':
      return (await import('./cli/verify')).verify(rest);
    default:
      return (await import('./cli/open')).open(words);
  }
}

// A reader such as `head` may stop listening, which is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') process.exit(0);
  console.error(`The output could not be written (${error.code}). Check that the disk has space.`);
  process.exit(EXIT.refused);
});

dispatch(process.argv.slice(2)).catch((error: unknown) => {
  const refusal = error instanceof Refusal ? error.message : isOutOfMemory(error) && OUT_OF_MEMORY;
  process.exitCode = refusal ? EXIT.refused : EXIT.bug;
  if (refusal) console.error(oneLine(refusal));
  else if (process.env.OGIVE_DEBUG) console.error(error);
  else
    console.error(
      oneLine(
        `Ogive met a fault of its own (${String(error)}). Please report it; OGIVE_DEBUG=1 shows where it arose.`,
      ),
    );
});
