# Two receivers of one channel. B's secondary Join runs into C's primary tree.
# docs/concepts/mofrr.md follows the Joins.
version: 1
protection: mofrr
links:
  - { between: [S, A] }
  - { between: [A, B] }
  - { between: [B, C] }
  - { between: [C, D] }
  - { between: [D, S] }
flows:
  - { name: tv, from: S, to: [A, B], group: 232.1.1.1 }
