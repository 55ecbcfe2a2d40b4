# The network of RFC 9860 Figure 2, with both kinds of traffic. One TI-LFA repair at each end serves both. R2 pushes
# segments on the unicast for R6 once the link is down; R6 has had a second multicast feed by that way all along.
version: 1
description: One cut, two kinds of traffic; MoFRR saves the multicast and TI-LFA the unicast
protection: mofrr
dataplane: mpls # or srv6

nodes: [R1, R2, R3, R4, R5, R6]
links:
  - { between: [R1, R2], metric: 10 }
  - { between: [R2, R6], metric: 10 }
  - { between: [R6, R5], metric: 10 }
  - { between: [R5, R4], metric: 10 }
  - { between: [R2, R3], metric: 10 }
  - { between: [R3, R4], metric: 100 }

flows:
  - { name: tv, from: R1, to: [R6], group: 232.1.1.1, rate: 1000pps }
  - { name: download, from: R1, to: R6, rate: 1000pps }
  - { name: upload, from: R6, to: R1, rate: 1000pps }

events:
  - { at: 500ms, fail: { link: [R2, R6] } }
duration: 1s
