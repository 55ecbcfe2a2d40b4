# Figure 1 of RFC 9860: three sources, and one receiver at R3.
# S1 has a loop-free alternate. S2 and S3 have none, and their secondary Joins need RPF Vectors: set "secondary: lfa"
# to see them unprotected, as they are under RFC 7431 alone.
version: 1
description: Three multicast sources, two of which only TI-LFA can give a second feed (RFC 9860 Figure 1)
protection: mofrr
mofrr: { secondary: ti-lfa, select: link }

nodes: [R1, R2, R3, R4, R5, R6, R7]
links:
  - { between: [R1, R2], metric: 10 }
  - { between: [R1, R4], metric: 20 }
  - { between: [R2, R3], metric: 10 }
  - { between: [R3, R4], metric: 10 }
  - { between: [R2, R5], metric: 10 }
  - { between: [R3, R7], metric: 10 }
  - { between: [R6, R7], metric: 10 }
  - { between: [R5, R6], metric: 100 }

flows:
  - { name: S1, from: R1, to: [R3], group: 232.1.1.1, rate: 1000pps }
  - { name: S2, from: R2, to: [R3], group: 232.1.1.2, rate: 1000pps }
  - { name: S3, from: R5, to: [R3], group: 232.1.1.3, rate: 1000pps }

events:
  - { at: 500ms, fail: { link: [R2, R3] } }
duration: 1s
