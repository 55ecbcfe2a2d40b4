# TI-LFA repairs a cut at once. Then the network converges, each switch in its own time, as under an IGP.
#
#     R0 --- R1 --- R2 -x- R3
#     |                    |
#     R7 --- R6 --- R5 --- R4
#
# After the cut, R2's new path to R3 leads back through R1, and R1's through R0. If R2 updates first, it gives up its
# repair and sends packets to R1, which still sends them to R2: a micro-loop (RFC 5715).
# To discuss: which orders of R0, R1 and R2 are safe? Try other seeds, and --set controller.spread=0 for ordered updates.
version: 1
description: Switches converge each in its own time after a repaired cut, and packets loop between them
protection: ti-lfa
reconverge: 100ms
controller: { spread: 200ms }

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
  - { name: probe, from: R0, to: R3, rate: 250pps } # Slow, because a looping packet crosses a link 255 times.

events:
  - { at: 200ms, fail: { link: [R2, R3] } }
duration: 800ms
