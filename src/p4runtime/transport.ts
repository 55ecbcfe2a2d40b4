import type * as wire from './messages.js';
import type { P4RuntimeError } from './status.js';

export interface StreamListener {
  message(response: wire.StreamResponse): void;
  /** The other end has gone. Called at most once, and not after `Stream.close`. */
  closed(error: P4RuntimeError): void;
}

export interface Stream {
  send(request: wire.StreamRequest): void;
  close(): void;
}

/** Carries P4Runtime's calls to one switch. They reject with `P4RuntimeError`; a Write may do so with `BatchError`. */
export interface Transport {
  /** Where the switch is, for messages. */
  readonly peer: string;
  write(request: wire.WriteRequest): Promise<void>;
  read(request: wire.ReadRequest): Promise<wire.Entity[]>;
  setPipeline(request: wire.SetPipelineRequest): Promise<void>;
  getPipeline(request: wire.GetPipelineRequest): Promise<wire.PipelineConfig>;
  /** The version of P4Runtime that the switch speaks. */
  capabilities(): Promise<string>;
  openStream(listener: StreamListener): Stream;
  close(): void;
}
