// P4Runtime leaves a device's config to the target, and Tofino's two servers want it packed differently.
import protobuf from 'protobufjs';

/** What the compiler makes of a program with one pipeline. */
export interface TofinoBuild {
  readonly name: string;
  readonly pipeName: string;
  /** tofino.bin */
  readonly binary: Uint8Array;
  /** context.json */
  readonly context: Uint8Array;
  /** bfrt.json */
  readonly schema: Uint8Array;
}

/** One pipeline runs on all four pipes, as in the .conf file that the compiler writes. */
const ALL_PIPES = [0, 1, 2, 3];

const messages = protobuf
  .parse(
    `
  syntax = "proto3";
  // p4.tmp.P4DeviceConfig, in p4lang/PI
  message P4DeviceConfig { bytes device_data = 3; }
  // stratum.hal.barefoot.BfPipelineConfig
  message BfPipelineConfig { string p4_name = 1; bytes bfruntime_info = 2; repeated Profile profiles = 3; }
  message Profile { string profile_name = 1; bytes context = 2; bytes binary = 3; repeated uint32 pipe_scope = 4; }
`,
  )
  .root.resolveAll();

function encode(type: string, message: object): Uint8Array {
  return messages.lookupType(type).encode(message).finish();
}

function withLength(bytes: Uint8Array): Buffer {
  const length = Buffer.alloc(4);
  length.writeUInt32LE(bytes.length);
  return Buffer.concat([length, bytes]);
}

/**
 * For `_pi_update_device_start` in bf_switchd's pi_imp.c. After the context it reads the length of a pipeline name,
 * though the SDE's own script writes none; a zero there says that neither that name nor a bfrt.json follows.
 * The server first tries the bytes as a P4DeviceConfig, so wrapping them in one leaves nothing to chance.
 */
export function packForSwitchd({ name, binary, context }: TofinoBuild): Uint8Array {
  const deviceData = Buffer.concat([Buffer.from(name), binary, context, new Uint8Array()].map(withLength));
  return encode('P4DeviceConfig', { deviceData });
}

/** As Stratum's bf_pipeline_builder packs it. */
export function packForStratum({ name, pipeName, binary, context, schema }: TofinoBuild): Uint8Array {
  const profiles = [{ profileName: pipeName, context, binary, pipeScope: ALL_PIPES }];
  return encode('BfPipelineConfig', { p4Name: name, bfruntimeInfo: schema, profiles });
}
