// P4Info (P4Runtime specification, section 6) in canonical protobuf JSON, as p4c prints it: camelCase keys, enums by
// name, 64-bit integers as decimal strings, bytes in base64, and no key for a zero, false or empty value.

/** A 64-bit integer: a decimal string in canonical JSON, though readers accept a number too. */
export type Int64 = string | number;

export interface P4Info {
  pkgInfo?: PkgInfo;
  tables?: Table[];
  actions?: Action[];
  actionProfiles?: ActionProfile[];
  counters?: Counter[];
  directCounters?: DirectCounter[];
  meters?: Meter[];
  directMeters?: DirectMeter[];
  controllerPacketMetadata?: ControllerPacketMetadata[];
  valueSets?: ValueSet[];
  registers?: Register[];
  digests?: Digest[];
  typeInfo?: TypeInfo;
}

export interface Documentation {
  brief?: string;
  description?: string;
}

export interface AnnotationValue {
  stringValue?: string;
  int64Value?: Int64;
  boolValue?: boolean;
}

export interface StructuredAnnotation {
  name: string;
  expressionList?: { expressions?: AnnotationValue[] };
  kvPairList?: { kvPairs?: { key: string; value: AnnotationValue }[] };
}

export interface Annotated {
  annotations?: string[];
  structuredAnnotations?: StructuredAnnotation[];
  doc?: Documentation;
}

export interface PkgInfo extends Annotated {
  name?: string;
  version?: string;
  arch?: string;
  organization?: string;
  contact?: string;
  url?: string;
  platformProperties?: Record<string, number>;
}

export interface Preamble extends Annotated {
  id: number;
  name: string;
  /** The shortest suffix of the name that is unique among objects of this kind. */
  alias?: string;
}

export type MatchType = 'EXACT' | 'LPM' | 'TERNARY' | 'RANGE' | 'OPTIONAL';

/** A match field, an action parameter or a field of a controller header. */
export interface Field extends Annotated {
  id: number;
  name: string;
  /** Absent only for a type that `@p4runtime_translation` turns into a string. */
  bitwidth?: number;
  typeName?: { name: string };
}

export interface MatchField extends Field {
  matchType?: MatchType;
  otherMatchType?: string;
}

export interface ActionRef extends Annotated {
  id: number;
  scope?: 'TABLE_AND_DEFAULT' | 'TABLE_ONLY' | 'DEFAULT_ONLY';
}

export interface Table {
  preamble: Preamble;
  matchFields?: MatchField[];
  actionRefs?: ActionRef[];
  constDefaultActionId?: number;
  initialDefaultAction?: { actionId: number; arguments?: { paramId: number; value: string }[] };
  implementationId?: number;
  directResourceIds?: number[];
  size?: Int64;
  idleTimeoutBehavior?: 'NO_TIMEOUT' | 'NOTIFY_CONTROL';
  isConstTable?: boolean;
  hasInitialEntries?: boolean;
}

export interface Action {
  preamble: Preamble;
  params?: Field[];
}

export interface ActionProfile {
  preamble: Preamble;
  tableIds?: number[];
  withSelector?: boolean;
  size?: Int64;
  maxGroupSize?: number;
  sumOfWeights?: Record<string, never>;
  sumOfMembers?: { maxMemberWeight?: number };
}

export interface CounterSpec {
  unit?: 'BYTES' | 'PACKETS' | 'BOTH';
}

export interface MeterSpec {
  unit?: 'BYTES' | 'PACKETS';
}

/** An array of cells. */
export interface Indexed {
  preamble: Preamble;
  size?: Int64;
  indexTypeName?: { name: string };
}

export interface Counter extends Indexed {
  spec?: CounterSpec;
}

export interface Meter extends Indexed {
  spec?: MeterSpec;
}

export interface Register extends Indexed {
  typeSpec?: DataTypeSpec;
}

export interface DirectCounter {
  preamble: Preamble;
  spec?: CounterSpec;
  directTableId?: number;
}

export interface DirectMeter {
  preamble: Preamble;
  spec?: MeterSpec;
  directTableId?: number;
}

/** A header marked `@controller_header`. Its preamble's name is `packet_in` or `packet_out`. */
export interface ControllerPacketMetadata {
  preamble: Preamble;
  metadata?: Field[];
}

export interface ValueSet {
  preamble: Preamble;
  match?: Partial<MatchField>[];
  size?: number;
}

export interface Digest {
  preamble: Preamble;
  typeSpec?: DataTypeSpec;
}

export interface BitstringTypeSpec extends Annotated {
  bit?: { bitwidth?: number };
  int?: { bitwidth?: number };
  varbit?: { maxBitwidth?: number };
}

/** Exactly one key is set. Named types are described in {@link TypeInfo}. */
export interface DataTypeSpec {
  bitstring?: BitstringTypeSpec;
  bool?: Record<string, never>;
  tuple?: { members?: DataTypeSpec[] };
  struct?: { name: string };
  header?: { name: string };
  headerUnion?: { name: string };
  headerStack?: { header: { name: string }; size: number };
  headerUnionStack?: { headerUnion: { name: string }; size: number };
  enum?: { name: string };
  error?: Record<string, never>;
  serializableEnum?: { name: string };
  newType?: { name: string };
}

export interface NewTypeSpec extends Annotated {
  originalType?: DataTypeSpec;
  translatedType?: { uri?: string; sdnBitwidth?: number; sdnString?: Record<string, never> };
}

export interface TypeInfo {
  structs?: Record<string, { members?: { name: string; typeSpec: DataTypeSpec }[] }>;
  headers?: Record<string, { members?: { name: string; typeSpec: BitstringTypeSpec }[] }>;
  headerUnions?: Record<string, { members?: { name: string; header: { name: string } }[] }>;
  enums?: Record<string, { members?: { name: string }[] }>;
  error?: { members?: string[] };
  serializableEnums?: Record<
    string,
    { underlyingType: { bitwidth: number }; members?: { name: string; value: string }[] }
  >;
  newTypes?: Record<string, NewTypeSpec>;
}
