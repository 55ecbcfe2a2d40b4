// Plain message objects to and from protobuf, by the definitions in proto/.
import type { MethodDefinition, ServiceDefinition } from '@grpc/grpc-js';
import protobuf from 'protobufjs';
import { packagePath } from '../../common/files/package.js';
import type { P4Info } from '../../p4info/types.js';
import type { PipelineConfig } from '../messages.js';
import { codeName, codeNumber, type Status } from '../status.js';

/** The trailer in which gRPC carries a google.rpc.Status. */
export const STATUS_TRAILER = 'grpc-status-details-bin';

/** gRPC's default of 4 MiB is too little for a large program's config, or for a table read from BMv2. */
export const CHANNEL_OPTIONS = { 'grpc.max_receive_message_length': 256 * 1024 * 1024 };

const AS_OBJECT = { longs: String, enums: String };
/** Protobuf's JSON form, in which the rest of the package keeps a P4Info, also has bytes as base64. */
const AS_JSON = { ...AS_OBJECT, bytes: String };

export const definitions = protobuf.loadSync(packagePath('proto', 'p4runtime.proto'));

const p4infoType = definitions.lookupType('p4.config.v1.P4Info');

function encode(type: protobuf.Type, object: object): Buffer {
  const bytes = type.encode(type.fromObject(object)).finish();
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function decode<Message>(type: protobuf.Type, bytes: Uint8Array): Message {
  const message: protobuf.Message & { config?: { p4info?: protobuf.Message } } = type.decode(bytes);
  const object: { config?: PipelineConfig } = type.toObject(message, AS_OBJECT);
  if (object.config && message.config?.p4info)
    object.config.p4info = p4infoType.toObject(message.config.p4info, AS_JSON);
  return object as Message;
}

/** Reads a binary P4Info. An extern's own message stays as bytes, and so reaches a switch as it was. */
export function decodeP4Info(bytes: Uint8Array): P4Info {
  return p4infoType.toObject(p4infoType.decode(bytes), AS_JSON);
}

function methodDefinition(method: protobuf.Method): MethodDefinition<object, object> {
  const request = definitions.lookupType(`p4.v1.${method.requestType}`);
  const response = definitions.lookupType(`p4.v1.${method.responseType}`);
  return {
    path: `/p4.v1.P4Runtime/${method.name}`,
    requestStream: method.requestStream ?? false,
    responseStream: method.responseStream ?? false,
    requestSerialize: (message) => encode(request, message),
    requestDeserialize: (bytes) => decode(request, bytes),
    responseSerialize: (message) => encode(response, message),
    responseDeserialize: (bytes) => decode(response, bytes),
  };
}

export const P4RUNTIME: ServiceDefinition = Object.fromEntries(
  definitions.lookupService('p4.v1.P4Runtime').methodsArray.map((method) => [method.name, methodDefinition(method)]),
);

const ERROR_TYPE = 'p4.v1.Error';

/** P4Runtime 12.3: a google.rpc.Status with one p4.v1.Error for each update, in order. */
export function encodeStatuses(summary: Status, statuses: readonly Status[]): Buffer {
  const details = statuses.map(({ code, message }) => ({
    type_url: `type.googleapis.com/${ERROR_TYPE}`,
    value: encode(
      definitions.lookupType(ERROR_TYPE),
      code === 'OK' ? {} : { canonicalCode: codeNumber(code), message },
    ),
  }));
  return encode(definitions.lookupType('google.rpc.Status'), {
    code: codeNumber(summary.code),
    message: summary.message,
    details,
  });
}

export function decodeStatuses(bytes: Uint8Array): Status[] {
  const { details = [] } = decode<{ details?: { value?: Uint8Array }[] }>(
    definitions.lookupType('google.rpc.Status'),
    bytes,
  );
  return details.map(({ value = new Uint8Array() }) => {
    const error = decode<{ canonicalCode?: number; message?: string }>(definitions.lookupType(ERROR_TYPE), value);
    return { code: codeName(error.canonicalCode), message: error.message ?? '' };
  });
}
