// What each switch of a built-in scenario is given: its entries, and the frames that it receives.
import { compileFile } from '#src/compiler/index.js';
import { openLab } from '#src/harness/lab/lab.js';
import { measure } from '#src/harness/measure/measure.js';
import { P4RuntimeClient } from '#src/p4runtime/index.js';
import { inProcessTransport, P4RuntimeService } from '#src/p4runtime/server/index.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { loadProgram } from '#src/switch/index.js';

/** The updates that would bring a new switch to the state of this one. */
async function updatesOf(client, { tables = [], actionProfiles = [] }) {
  const inserts = [...(await client.readMulticastGroups()), ...(await client.readCloneSessions())];
  const defaults = [];
  for (const { preamble } of actionProfiles) {
    const { members, groups } = await client.readProfile(preamble.name);
    inserts.push(...members, ...groups);
  }
  for (const { preamble, isConstTable, constDefaultActionId, implementationId } of tables) {
    if (!isConstTable) inserts.push(...(await client.readTable(preamble.name)));
    if (!constDefaultActionId && !implementationId) defaults.push(await client.readDefaultEntry(preamble.name));
  }
  return [
    ...inserts.map((entity) => ({ type: 'insert', entity })),
    ...defaults.map((entity) => ({ type: 'modify', entity })),
  ];
}

function tap(device) {
  const packets = [];
  const receive = device.receive.bind(device);
  device.receive = (port, frame, length, nowNs) => {
    packets.push({ port, frame: Buffer.from(frame.subarray(0, length)) });
    receive(port, frame, length, nowNs);
  };
  return packets;
}

/**
 * Runs a scenario on the embedded target: `{ program, p4info, switches: [{ name, updates, packets: [{ port, frame }] }] }`.
 * `only` names the one switch to record.
 */
export async function record(name, overrides = {}, { only, ...options } = {}) {
  const lab = await openLab(await loadScenario(name, overrides), { ...options, transport: 'in-process' });
  try {
    const { network, scenario, program } = lab;
    const switches = [];
    for (const { node, device } of network.switches) {
      if (only !== undefined && node.name !== only) continue;
      const { service, deviceId } = network.controlPorts[node.id];
      // The controller stays the primary, since this client's election id is lower.
      const reader = await P4RuntimeClient.connect({ transport: inProcessTransport(service), deviceId, electionId: 0 });
      await reader.getPipeline();
      switches.push({
        name: node.name,
        updates: await updatesOf(reader, network.pipeline.p4info),
        packets: tap(device),
      });
      reader.close();
    }
    await measure(lab, scenario);
    return { program, p4info: network.pipeline.p4info, switches };
  } finally {
    await lab.close();
  }
}

/** One embedded switch, programmed through P4Runtime as BMv2 would be. Queues are empty. */
export async function programDevice({ path, includePaths }, updates, { allocate, transmit }) {
  const compiled = compileFile(path, { includePaths });
  const ports = { allocate, transmit, queueDepth: () => 0, queueDelayNs: () => 0 };
  const device = loadProgram(compiled).createDevice({ ports });
  const service = new P4RuntimeService({ deviceId: 1, install: () => device, packetOut: () => {} });
  const client = await P4RuntimeClient.connect({ transport: inProcessTransport(service), deviceId: 1 });
  await client.setPipeline({ p4info: compiled.p4info, deviceConfig: new Uint8Array(1) });
  await client.write(updates);
  client.close();
  return device;
}
