# The Petersen graph: an outer ring A to E, an inner star V to Z, and a spoke from each outer switch to its inner one.
# Every switch has three links, and no two failures can cut it.
version: 1
description: A link fails on a 3-edge-connected network.
links:
  - { between: [A, B] }
  - { between: [B, C] }
  - { between: [C, D] }
  - { between: [D, E] }
  - { between: [E, A] }
  - { between: [A, V] }
  - { between: [B, W] }
  - { between: [C, X] }
  - { between: [D, Y] }
  - { between: [E, Z] }
  - { between: [V, X] }
  - { between: [X, Z] }
  - { between: [Z, W] }
  - { between: [W, Y] }
  - { between: [Y, V] }
flows:
  - { name: data, from: A, to: C }
events:
  - { at: 500ms, fail: { link: [B, C] } }
duration: 1s
