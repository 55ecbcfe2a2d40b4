// Multicast-only fast reroute (RFC 7431), with secondary Joins steered along TI-LFA paths (RFC 9860).
export {
  assess,
  extraArcs,
  type Assessment,
  type Idleness,
  type Lack,
  type Overruling,
  type Resources,
} from './assessment.js';
export { Feeds, type Forwarding } from './feeds.js';
export type { Join, Message, Vector } from './messages.js';
export { WINDOW, type SecondaryMethod, type Selector } from './settings.js';
export { givenDetour } from './secondary.js';
export { Tree } from './tree.js';
