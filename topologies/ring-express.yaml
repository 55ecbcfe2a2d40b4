# Discovery finds the ring of eight, and that R0-R2 is an express link. When R1 dies the switches wrap; the controller
# then closes a ring of seven over the express link, and that ring survives a second failure.
version: 1
description: A ring with an express link closes again as a smaller ring, and survives a second failure
protection: ring
reconverge: 100ms

nodes: [{ name: R0, ring: 17, mastership: 3 }, { name: R1, mastership: 2 }, R2, R3, R4, R5, R6, R7]
links:
  - { between: [R0, R1] }
  - { between: [R1, R2] }
  - { between: [R2, R3] }
  - { between: [R3, R4] }
  - { between: [R4, R5] }
  - { between: [R5, R6] }
  - { between: [R6, R7] }
  - { between: [R7, R0] }
  - { between: [R0, R2] }

flows:
  - { name: voice, from: R7, to: R2, rate: 1000pps }
  - { name: video, from: R3, to: R5, rate: 1000pps }

events:
  - { at: 300ms, fail: { node: R1 } }
  - { at: 900ms, fail: { link: [R4, R5] } }
duration: 1.2s
