// npm run pin-contract [-- ids]: adds what the analyses offer today to the pinned contract. Run it before a release.
import { writeFileSync } from 'node:fs';
import { CATALOGUE } from '../../shared/analyses/catalogue';
import { runAnalysis } from '../../shared/analyses/frame/run-analysis';
import { EMPTY_TABLE } from '../../shared/data/table';
import { loadData } from '../support/data';
import { CONTRACT, CONTRACT_PATH, optionPromises, resultPromises } from './promises';

const union = (pinned = [], present) => [...new Set([...pinned, ...present])];

async function pin(ids) {
  for (const definition of CATALOGUE.filter(({ id }) => ids.length === 0 || ids.includes(id))) {
    const { id, example } = definition;
    const { required, options } = optionPromises(definition);
    const result = await runAnalysis(
      definition,
      example.data ? loadData(example.data) : EMPTY_TABLE,
      example.options,
    );
    const pinned = CONTRACT[id] ?? { required };
    CONTRACT[id] = {
      required: pinned.required.filter((name) => required.includes(name)),
      options: union(pinned.options, options),
      results: union(pinned.results, resultPromises(result)),
    };
  }
  const lines = Object.entries(CONTRACT).map(([id, promises]) => `"${id}": ${JSON.stringify(promises)}`);
  writeFileSync(CONTRACT_PATH, `{\n${lines.join(',\n')}\n}\n`);
}

void pin(process.argv.slice(2));
