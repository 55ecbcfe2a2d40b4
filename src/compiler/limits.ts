/** What keeps a mistake from becoming a hang or a crash. docs/reference/compiler.md lists these. */
export const LIMITS = {
  fileBytes: 4 * 2 ** 20,
  includeDepth: 50,
  /** Tokens read from files, and made by macros, in all. */
  tokens: 1_000_000,
  /** Of expressions, statements, types, macro calls and inlined calls. */
  nesting: 200,
  /** Of `bit<W>`, `int<W>` and `varbit<W>`. */
  width: 65_536,
  stackSize: 4096,
  /** Scalars in one type, counting every element of its stacks. */
  fieldsInType: 65_536,
  /** Expressions and statements after inlining. */
  inlinedSize: 500_000,
} as const;
