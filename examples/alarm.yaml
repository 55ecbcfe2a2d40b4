# A-B is mended and waits to be restored. Then the way round it fails, and an alarm ends the wait.
# docs/concepts/detection.md follows this run.
version: 1
protection: ring
detection: { waitToRestore: 500ms }
links:
  - { between: [A, B] }
  - { between: [B, C] }
  - { between: [C, D] }
  - { between: [D, A] }
flows:
  - { name: data, from: A, to: B }
events:
  - { at: 100ms, fail: { link: [A, B] } }
  - { at: 200ms, restore: { link: [A, B] } }
  - { at: 300ms, fail: { link: [C, D] } }
