import { existsSync } from 'node:fs';

const REPOSITORIES = {
  BMV2_DIR: 'p4lang/behavioral-model',
  FINSY_DIR: 'byllyfish/finsy',
  FNSS_DIR: 'fnss/fnss',
  NETLAB_DIR: 'ipspace/netlab',
  NETLAB_EXAMPLES_DIR: 'ipspace/netlab-examples',
  OPEN_P4STUDIO_DIR: 'p4lang/open-p4studio',
  P4C_DIR: 'p4lang/p4c',
  KATHARA_LABS_DIR: 'KatharaFramework/Kathara-Labs',
  P4_LEARNING_DIR: 'nsg-ethz/p4-learning',
  P4RUNTIME_DIR: 'p4lang/p4runtime/tree/v1.4.1',
  P4_TUTORIALS_DIR: 'p4lang/tutorials',
  TOPOHUB_DIR: 'piotrjurkiewicz/topohub',
};

/** The outside checkout that an environment variable names. */
export function checkout(variable) {
  const folder = process.env[variable];
  if (folder && existsSync(folder)) return folder;
  throw new Error(`set ${variable} to a checkout of https://github.com/${REPOSITORIES[variable]}`);
}
