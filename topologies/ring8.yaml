# Figure 1 of draft-ietf-mpls-rmr-06: R0 to R7 in a cycle, clockwise in rising order.
# R1 and R2 stop hearing each other's hellos, and R1 wraps the traffic; its source then steers it the other way round.
version: 1
description: Eight switches in an MPLS ring; a link is cut, and traffic wraps and then steers
protection: ring
detection: { mode: hello, interval: 3.3ms, multiplier: 3 }

# Only the master is provisioned. The others take the ring ID from their neighbours.
nodes: [{ name: R0, ring: 17, mastership: 3 }, R1, R2, R3, R4, R5, R6, R7]

defaults: { delay: 500us } # about 100 km of fibre
links:
  - { between: [R0, R1] }
  - { between: [R1, R2] }
  - { between: [R2, R3] }
  - { between: [R3, R4] }
  - { between: [R4, R5] }
  - { between: [R5, R6] }
  - { between: [R6, R7] }
  - { between: [R7, R0] }

# Only voice crosses the cut. The others are light, so that BMv2 keeps up on two cores.
flows:
  - { name: voice, from: R0, to: R3, rate: 1000pps }
  - { name: video, from: R4, to: R3, rate: 100pps }
  - { name: backup, from: R5, to: R7, rate: 100pps }

events:
  - { at: 500ms, fail: { link: [R1, R2] } }
duration: 1s
