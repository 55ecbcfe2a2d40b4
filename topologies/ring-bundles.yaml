# The two links from R1 to R2 are one ring link. When the first fails, its flows move to the second and nothing
# wraps. Protection starts only when the second fails too.
version: 1
description: Parallel ring links share the flows, and the ring wraps only when the last one fails
protection: ring

nodes: [{ name: R0, ring: 17, mastership: 3 }, R1, R2, R3, R4, R5]
links:
  - { between: [R0, R1] }
  - { between: [R1, R2], name: east }
  - { between: [R1, R2], name: west }
  - { between: [R2, R3] }
  - { between: [R3, R4] }
  - { between: [R4, R5] }
  - { between: [R5, R0] }

flows:
  - { name: a, from: R0, to: R2, rate: 500pps }
  - { name: b, from: R0, to: R2, rate: 500pps }
  - { name: c, from: R0, to: R2, rate: 500pps }
  - { name: d, from: R0, to: R2, rate: 500pps }

events:
  - { at: 300ms, fail: { link: east } }
  - { at: 600ms, fail: { link: west } }
duration: 1s
