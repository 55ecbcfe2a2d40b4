# A repair that works for small packets and drops big ones. Every link has an MTU of 1500 bytes.
#
#     R0 -x- R1 --- R2
#     |             |
#     R5 --- R4 --- R3
#
# With its one label, a bulk packet fills the MTU exactly. R0's repair must steer it to R3 with a second label.
# Hellos are small, so no detector sees anything wrong. `switchover plan mtu-repair` warns of it.
# To discuss: how much headroom is enough? Try --set defaults.mtu=1504, and then --set dataplane=srv6 as well.
version: 1
description: A repair adds a label, so full-size packets no longer fit the links while small ones are saved
protection: ti-lfa

defaults: { mtu: 1500 }
links:
  - { between: [R0, R1] }
  - { between: [R1, R2] }
  - { between: [R2, R3] }
  - { between: [R3, R4] }
  - { between: [R4, R5] }
  - { between: [R5, R0] }

flows:
  - { name: voice, from: R0, to: R1, rate: 1000pps, size: 200 }
  - { name: bulk, from: R0, to: R1, rate: 500pps, size: 1510 } # an IP packet of 1496 bytes

events:
  - { at: 300ms, fail: { link: [R0, R1] } }
duration: 600ms
