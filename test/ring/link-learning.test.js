import { expect } from 'chai';
import { RunError } from '#src/common/errors.js';
import { ringScheme } from '#src/schemes/ring/index.js';
import { cycle, links, names, ringScenario, run } from '../support/rings.js';

/** The ring scheme, with each packet-out sent from the port that `divert` gives, or lost if it gives none. */
function withPacketOuts(divert) {
  const plan = (scenario, arch) => {
    const honest = ringScheme.plan(scenario, arch);
    const controller = (context) => {
      const send = context.send.bind(context);
      context.send = (node, port, frame) => {
        const diverted = divert(scenario.topology.arcAt(node, port));
        if (diverted !== undefined) send(node, diverted, frame);
      };
      return honest.controller(context);
    };
    return { ...honest, controller };
  };
  return { scheme: { ...ringScheme, plan } };
}

describe("learning a ring's links", () => {
  const scenario = () => ringScenario(5, { links: [...cycle(names(5)), ...links('R0-R2')], duration: '10ms' });

  it('believes the links that answer, not the file', async () => {
    const { details, findings, flows } = await run(
      scenario(),
      withPacketOuts((arc) => (arc.id === 0 ? undefined : arc.port)),
    );
    expect(details.rings[0].clockwise).to.deep.equal(['R0', 'R2', 'R3', 'R4']);
    expect(findings).to.deep.equal(['Link R0-R1 did not answer at the start, so discovery left it out.']);
    expect(flows[0].paths).to.deep.equal([['R0', 'R2', 'R1']]);
  });

  it('tries again when a frame is lost', async () => {
    let sent = 0;
    const { details } = await run(
      scenario(),
      withPacketOuts((arc) => (sent++ < 20 ? undefined : arc.port)),
    );
    expect(details.rings[0].clockwise).to.deep.equal(names(5));
  });

  it('names a port that is wired to the wrong switch', async () => {
    const error = await run(
      scenario(),
      withPacketOuts((arc) => (arc.id === 0 ? 3 : arc.port)),
    ).catch((thrown) => thrown);
    expect(error).to.be.instanceOf(RunError);
    expect(error.message).to.equal(
      'port 2 of R0 is wired to port 3 of R4, but link R0-R1 should lead to port 2 of R1.',
    );
  });
});
