# Figure 1 of RFC 9855. S reaches D through N1, and protects against the loss of that switch.
# The post-convergence path is S N2 R1 R2 R3 D. Two of its links are so costly that only adjacency segments keep a
# packet on them: the repair is Node(R1), Adj(R1 to R2), Adj(R2 to R3).
version: 1
description: RFC 9855's example of TI-LFA; a switch fails, and a repair of three segments goes round it
protection: ti-lfa
protect: node

nodes: [S, N1, N2, N3, R1, R2, R3, D]
links:
  - { between: [S, N1], metric: 1 }
  - { between: [N1, D], metric: 1 }
  - { between: [S, N2], metric: 1 }
  - { between: [N2, R1], metric: 1 }
  - { between: [N1, R1], metric: 1 }
  - { between: [N1, R2], metric: 1 }
  - { between: [R3, D], metric: 1 }
  - { between: [S, N3], metric: 1000 }
  - { between: [N3, R1], metric: 1000 }
  - { between: [R1, R2], metric: 1000 }
  - { between: [R2, R3], metric: 1000 }

flows:
  - { name: ipv4, from: S, to: D, rate: 1000pps }
  - { name: ipv6, from: S, to: D, rate: 1000pps, family: ipv6 }
  - { name: aside, from: N2, to: R1, rate: 1000pps } # never crosses N1

events:
  - { at: 500ms, fail: { node: N1 } }
duration: 1s
