# Figures 2 to 5 of RFC 9860. R5 and R4 reach the source through R6, so R6 steers its secondary Join with two vectors:
# one to R4, and an explicit one over the costly link from R4 to R3.
version: 1
description: A secondary PIM Join steered by two RPF Vectors, for IPv4 and IPv6 (RFC 9860 Figure 2)
protection: mofrr
mofrr: { select: link } # or silence, or first-copy, which loses nothing

nodes: [R1, R2, R3, R4, R5, R6]
links:
  - { between: [R1, R2], metric: 10 }
  - { between: [R2, R6], metric: 10 }
  - { between: [R6, R5], metric: 10 }
  - { between: [R5, R4], metric: 10 }
  - { between: [R2, R3], metric: 10 }
  - { between: [R3, R4], metric: 100 }

flows:
  - { name: tv, from: R1, to: [R6], group: 232.1.1.1, rate: 1000pps } # Figure 4
  - { name: tv6, from: R1, to: [R6], group: 'ff3e::8000:1', rate: 1000pps } # Figure 5

events:
  - { at: 500ms, fail: { link: [R2, R6] } }
duration: 1s
