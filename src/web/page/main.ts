// The page's entry. docs/getting-started/web.md describes the lab.
import { byId, fill } from './dom.js';
import { splitter, Tabs, theme } from './frame.js';
import { Opener } from './opener.js';
import { filePanels } from './panels/files.js';
import { lessonsPanel } from './panels/lessons.js';
import { packetPanel } from './panels/packet.js';
import { plotsPanel } from './panels/plots.js';
import { switchPanel } from './panels/switch.js';
import { timelinePanel } from './panels/timeline.js';
import { Session } from './session.js';
import { networkView } from './stage/network.js';
import { packetStrip } from './stage/strip.js';
import { transport } from './stage/transport.js';
import { verdict } from './stage/verdict.js';
import { problemIn, problemText, reported } from './toast.js';
import { toolbar } from './toolbar.js';

async function main(): Promise<void> {
  theme();
  const tabs = new Tabs();
  splitter(tabs);
  if (location.protocol === 'file:')
    throw new Error(
      'a browser runs no worker for a page opened as a file. Put this folder on a web server, or use “switchover web”.',
    );
  const session = new Session();
  session.runner.start();
  const catalog = await session.desk.call('catalog');
  const opener = new Opener(session);

  const reveal = filePanels(session, tabs);
  verdict(session, reveal);
  networkView(session);
  packetStrip(session);
  transport(session);
  timelinePanel(session, tabs);
  plotsPanel(session, tabs);
  packetPanel(session, tabs, reveal);
  switchPanel(session, tabs);
  lessonsPanel(session, tabs, { catalog, opener, reveal });
  toolbar(session, opener, catalog);
  await opener.first();

  addEventListener('hashchange', () => reported(opener.followLink()));
  // In the capturing phase, or the editor would take it for a new line.
  const runsOnKey = (event: KeyboardEvent): void => {
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    void session.start();
  };
  addEventListener('keydown', runsOnKey, true);
}

main().catch((error) => {
  fill(byId('headline'), 'The lab could not start');
  fill(byId('detail'), problemText(problemIn(error)));
});
