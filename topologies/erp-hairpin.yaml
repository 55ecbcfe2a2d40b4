# Figures 3 and 4 of the Efficient Remote Protection draft, with metrics that produce its picture.
#
#   S -- U -- R -x- D      R's own repair sends traffic back through U: S U R U Q D.
#        |          |      Once R has notified U, U turns it at once:   S U Q D.
#        Q ---------+
version: 1
description: Remote protection ends the hairpin that TI-LFA makes when a link fails
protection: erp

nodes: [S, U, R, Q, D]
defaults: { delay: 1ms, bandwidth: 1Gbps }
links:
  - { between: [S, U], metric: 10 }
  - { between: [U, R], metric: 10 }
  - { between: [R, D], metric: 10 }
  - { between: [U, Q], metric: 10 }
  - { between: [Q, D], metric: 25 }

flows:
  - { name: data, from: S, to: D, rate: 1000pps, size: 1000 }

events:
  - { at: 500ms, fail: { link: [R, D] } }
duration: 1s
