# Section 7.2 of draft-ietf-mpls-rmr-06: two hubs join an access ring to Z. Traffic for Z takes an LSP that is
# anchored on both hubs, so when H1 dies the usual wrap brings it to H2, with no help from the controller.
version: 1
description: Two hubs join a ring to the core; when the first dies, traffic leaves by the second
protection: ring

nodes:
  - { name: H1, ring: 17, mastership: 3 }
  - { name: A, ring: 0 }
  - { name: X, ring: 0 }
  - { name: B, ring: 0 }
  - { name: C, ring: 0 }
  - { name: H2, ring: 17, mastership: 2 }
  - { name: Z, ring: none }
links:
  - { between: [H1, A] }
  - { between: [A, X] }
  - { between: [X, B] }
  - { between: [B, C] }
  - { between: [C, H2] }
  - { between: [H2, H1] }
  - { between: [H1, Z] }
  - { between: [H2, Z] }

flows:
  - { name: upload, from: X, to: Z, rate: 1000pps }
  - { name: download, from: Z, to: X, rate: 1000pps }
  - { name: local, from: X, to: C, rate: 1000pps }

events:
  - { at: 500ms, fail: { node: H1 } }
duration: 1s
