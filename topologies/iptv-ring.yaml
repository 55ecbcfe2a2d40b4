# A head end at R0 feeds three channels round a metro ring, one for each selector.
#
# R4 and R5 are the last receivers on their sides of the ring, and each takes its second feed from the other. R2 is
# nearer to the head end: R4's own Join overrules R2's vectors, and `plan` reports its protection as inactive.
version: 1
description: IPTV on a ring with several receivers, and a channel for each MoFRR selector
protection: mofrr

nodes: [R0, R1, R2, R3, R4, R5, R6, R7]
defaults: { delay: 250us } # about 50 km of fibre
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
  - { name: news, from: R0, to: [R4, R5], group: 232.1.1.1, rate: 1000pps, select: first-copy }
  - { name: sport, from: R0, to: [R2, R4, R5], group: 232.1.1.2, rate: 1000pps, select: silence }
  - { name: films, from: R0, to: [R3], group: 'ff3e::8000:1', rate: 1000pps, select: link }

events:
  - { at: 500ms, fail: { link: [R2, R3] } }
duration: 1s
