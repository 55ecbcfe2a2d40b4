// The import order of src/, which docs/guides/development.md draws. A folder imports only from the rows above its own.
const ROWS = [
  ['common', 'p4info'],
  ['topology', 'compiler'],
  ['packet', 'scenario', 'switch'],
  ['p4runtime', 'stf'],
  ['targets'],
  ['results'],
  ['controller'],
  ['harness'],
  ['schemes'],
  ['report'],
  ['docker'],
  ['library'],
  ['shell', 'lessons'],
  ['web'],
  ['cli'],
];

const inAny = (folders) => `^src/(${folders.join('|')})/`;

export default {
  forbidden: [
    ...ROWS.flatMap((row, index) =>
      row.map((folder) => ({
        name: `${folder}-imports-only-from-above`,
        severity: 'error',
        from: { path: inAny([folder]) },
        to: { path: '^src/', pathNot: inAny([folder, ...ROWS.slice(0, index).flat()]) },
      })),
    ),
    {
      name: 'every-folder-has-a-row',
      severity: 'error',
      from: { path: '^src/[^/]+/', pathNot: inAny(ROWS.flat()) },
      to: {},
    },
    {
      name: 'the-client-needs-no-switch',
      severity: 'error',
      from: { path: '^src/p4runtime/', pathNot: '^src/p4runtime/server/' },
      to: { path: '^src/(switch|compiler|p4runtime/server)/' },
    },
    {
      name: 'algorithms-know-no-entries',
      severity: 'error',
      from: { path: '^src/schemes/[^/]+/algorithms/' },
      to: { path: '^src/', pathNot: '^src/(common|topology|schemes/[^/]+/algorithms)/' },
    },
    {
      name: 'only-the-list-names-a-mechanism',
      severity: 'error',
      from: { pathNot: '^src/schemes/([^/]+/|index\\.ts)' },
      to: { path: '^src/schemes/[^/]+/' },
    },
  ],
  options: { includeOnly: '^src/', tsPreCompilationDeps: true },
};
