// A program written against any release keeps working. Additions pass; removals and renamings fail.
// The fields of results are checked where the examples run, in test/analyses/examples.test.ts.
import { expect, test } from 'vitest';
import { INSPECT_FLAGS } from '../../main/cli/inspect';
import { RUN_FLAGS } from '../../main/cli/run';
import { VERIFY_FLAGS } from '../../main/cli/verify';
import { findAnalysis } from '../../shared/analyses/catalogue';
import { CONTRACT, missingFrom, optionPromises } from './promises';

const READING =
  'encoding= separator= decimal= date-order= header-row= sheet= missing= keep-footer type= below= above= merge=';

test.for([
  ['inspect', INSPECT_FLAGS, `json ${READING}`],
  ['run', RUN_FLAGS, `data= options= example json pdf= html= docx= save= cores= ${READING}`],
  ['verify', VERIFY_FLAGS, 'json html= pdf='],
])('ogive %s keeps its flags', ([, flags, promised]) => {
  const present = Object.entries(flags).map(([name, { type }]) => (type === 'string' ? `${name}=` : name));
  expect(missingFrom(present, promised.split(' '))).toEqual([]);
});

test.for(Object.entries(CONTRACT))(
  '%s keeps its id and options, and requires nothing new',
  ([id, pinned]) => {
    const { required, options } = optionPromises(findAnalysis(id));
    expect(missingFrom(options, pinned.options)).toEqual([]);
    expect(missingFrom(pinned.required, required)).toEqual([]);
  },
);
