// A triangle of stand-in Tofinos, cabled and served over gRPC, with the inventory that describes it.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileFile } from '#src/compiler/index.js';
import { ownProgram } from '#src/controller/programs.js';
import { definitions } from '#src/p4runtime/grpc/codec.js';
import { serveGrpc } from '#src/p4runtime/server/index.js';
import { packForStratum, packForSwitchd } from '#src/targets/tofino/packing.js';
import { scratchFile, scratchFolder } from './command.js';
import { SOME_BUILD, STAND_INS } from './stand-ins.js';

const NODES = [0, 1, 2];
/** All in the pipe of the programs' default CPU port, 510. */
export const PORTS = { clockwise: 388, anticlockwise: 392, generator: 452 };

/** What the Tofino compiler would give, for `program` in an inventory. */
function builtProgram(server, { p4info }) {
  const pack = server === 'stratum' ? packForStratum : packForSwitchd;
  return {
    p4info: scratchFile('p4info.json', JSON.stringify(p4info)),
    deviceConfig: scratchFile('config.bin', pack(SOME_BUILD)),
  };
}

/** A program that answers as the Tofino compiler does, with this P4Info. It puts its own arguments in tofino.bin. */
export function standInCompiler({ p4info }) {
  const folder = scratchFolder();
  const type = definitions.lookupType('p4.config.v1.P4Info');
  mkdirSync(join(folder, 'out/pipe'), { recursive: true });
  writeFileSync(join(folder, 'out/p4info.bin'), type.encode(type.fromObject(p4info)).finish());
  for (const name of ['bfrt.json', 'pipe/context.json']) writeFileSync(join(folder, 'out', name), '{}');
  const script = `#!/bin/sh
    case $1 in --target-help | --version) exec echo tofino 9.13;; esac
    mkdir -p out && cp -R '${folder}'/out/* out && echo "$@" > out/pipe/tofino.bin`;
  writeFileSync(join(folder, 'p4c'), script, { mode: 0o755 });
  return join(folder, 'p4c');
}

/** `scriptsOf(node)` is all that the inventory's `runScript` has been given for a switch. */
export async function startTriangle(server, program = 'sr') {
  const compiled = compileFile(ownProgram(program, 'tna'), { defines: { PKTGEN_PORT: `${PORTS.generator}` } });
  const deviceId = server === 'stratum' ? 1 : 0;
  const switches = NODES.map(() => new STAND_INS[server]({ deviceId, compiled, cpuPort: 510 }));
  const folder = scratchFolder();
  const scriptsOf = (node) => readFileSync(join(folder, `R${node}`), 'utf8');
  for (const [node, near] of switches.entries()) {
    const far = switches[(node + 1) % 3];
    near.cables.set(PORTS.clockwise, (frame) => far.hear(PORTS.anticlockwise, frame));
    far.cables.set(PORTS.anticlockwise, (frame) => near.hear(PORTS.clockwise, frame));
    if (server !== 'bf_switchd') continue;
    // A port is there if a script has added it since the last load.
    near.ports = {
      clear: () => writeFileSync(join(folder, `R${node}`), ''),
      has: (port) => scriptsOf(node).includes(`(${port}, 'BF_SPEED_`),
    };
  }
  const servers = await Promise.all(switches.map((standIn) => serveGrpc(standIn)));
  const runScript = `cat >> '${folder}'/"$SWITCHOVER_SWITCH"`;
  const inventory = {
    cpuPort: 510,
    tofino: {
      server,
      pktgenPort: PORTS.generator,
      ports: { speed: '10G' },
      ...(server === 'bf_switchd' && { runScript }),
    },
    program: builtProgram(server, compiled),
    switches: Object.fromEntries(servers.map(({ address }, node) => [`R${node}`, { address, deviceId }])),
    links: NODES.map((node) => ({
      between: [`R${node}`, `R${(node + 1) % 3}`],
      ports: [PORTS.clockwise, PORTS.anticlockwise],
    })),
    hosts: {},
  };
  return { compiled, switches, inventory, scriptsOf, close: () => Promise.all(servers.map(({ close }) => close())) };
}
