// What the command's two threads say to each other: start.ts is the main thread, and worker.ts does the work.

export const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export interface Setup {
  readonly args: readonly string[];
  readonly columns: number | undefined;
}

/** What to print if the command is interrupted. */
export interface Parting {
  readonly stdout?: string;
  readonly stderr?: string;
}

/** From the worker. */
export type Request =
  | { readonly kind: 'write'; readonly stream: 'stdout' | 'stderr'; readonly data: string | Uint8Array }
  /** Standard input is wanted. */
  | { readonly kind: 'read' }
  /** Signals are wanted. */
  | { readonly kind: 'listen'; readonly mustCleanUp: boolean }
  /** A signal has been heard, and the work is winding up. */
  | { readonly kind: 'heard' }
  | { readonly kind: 'parting'; readonly parting: Parting };

/** From the main thread. */
export type Notice = { readonly signal: NodeJS.Signals } | { readonly columns: number };
