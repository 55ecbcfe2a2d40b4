# R2 dies. Traffic that passes through it is protected as for a link. Traffic for R2 itself would be wrapped back and
# forth by R1 and R3, and the loop guard stops that: try ttl-2n, label and off, and compare the load on the links.
version: 1
description: A switch on a ring dies; through traffic wraps, and the loop guard stops traffic for the dead switch
protection: ring
ring: { guard: ttl-exact }

nodes: [{ name: R0, ring: 17, mastership: 3 }, R1, R2, R3, R4, R5, R6, R7]
links:
  - { between: [R0, R1] }
  - { between: [R1, R2] }
  - { between: [R2, R3] }
  - { between: [R3, R4] }
  - { between: [R4, R5] }
  - { between: [R5, R6] }
  - { between: [R6, R7] }
  - { between: [R7, R0] }

flows:
  - { name: through, from: R0, to: R3, rate: 1000pps }
  - { name: doomed, from: R0, to: R2, rate: 100pps }
  - { name: untouched, from: R5, to: R7, rate: 1000pps, family: ipv6 }

events:
  - { at: 500ms, fail: { node: R2 } }
duration: 1s
