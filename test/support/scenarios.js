import { expect } from 'chai';
import { InputError } from '#src/common/errors.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { scratchFile } from './command.js';

/** Loads a scenario or a topology from a file with this name and content. */
export function loadText(name, content, overrides) {
  return loadScenario(scratchFile(name, content), overrides);
}

/** The message of the InputError that a load must end in, without the file's folder. */
export async function refusal(loading) {
  const error = await loading.then(
    () => expect.fail('it was accepted'),
    (thrown) => thrown,
  );
  expect(error, error.stack).to.be.instanceOf(InputError);
  return error.message.replace(/\S*switchover-test-\w+[/\\]/g, '');
}

/** A topology's links as "A-B", each with what `detail` says of it. */
export function linksOf({ topology }, detail = () => []) {
  return topology.links.map((link) =>
    [link.ends.map((end) => topology.name(end)).join('-'), ...detail(link)].join(' '),
  );
}

export const namesOf = ({ topology }) => topology.nodes.map(({ name }) => name);
