# R1 starts to swap one LSP to a wrong label. Every link is up, so only R3's check round its own LSP can see it.
# The draft checks once a second; this checks ten times as often, to keep the run short.
version: 1
description: One ring LSP breaks while every link stays up; its OAM moves that LSP and no other
protection: ring
ring: { oamInterval: 100ms }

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
  - { name: broken, from: R0, to: R3, rate: 1000pps }
  - { name: beside, from: R0, to: R2, rate: 1000pps }

events:
  - { at: 200ms, breakLsp: { anchor: R3, direction: clockwise, node: R1 } }
duration: 1s
