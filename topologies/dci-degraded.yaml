# Two data centres, joined by a short and a long haul. The short one loses half its capacity, as a bundle does when a
# member fails, and later gets some of it back. No link goes down, so TI-LFA alone does nothing and the queue overflows.
# With remote protection, EdgeA1 tells SpineA how much is lost, and SpineA moves that share of the flows.
#
#   LeafA1 --+          +-- EdgeA1 ==== EdgeB1 --+
#            +- SpineA -+                        +- SpineB -- LeafB
#   LeafA2 --+          +-- EdgeA2 ---- EdgeB2 --+
#
# The rates are small so that BMv2 can carry them. Only their ratios matter.
version: 1
description: A data-centre interconnect loses capacity, and remote protection splits the flows in proportion
protection: erp
controller: { delay: 5ms } # here, the time that the port takes to tell its switch the new line rate

nodes: [LeafA1, LeafA2, SpineA, EdgeA1, EdgeA2, EdgeB1, EdgeB2, SpineB, LeafB]
defaults: { delay: 10us, bandwidth: 100Mbps }
links:
  - { between: [LeafA1, SpineA] }
  - { between: [LeafA2, SpineA] }
  - { between: [SpineA, EdgeA1] }
  - { between: [SpineA, EdgeA2] }
  - { between: [EdgeA1, EdgeB1], name: short-haul, metric: 100, delay: 1ms, bandwidth: 10Mbps, queue: 40 }
  - { between: [EdgeA2, EdgeB2], name: long-haul, metric: 150, delay: 2ms, bandwidth: 10Mbps, queue: 40 }
  - { between: [EdgeB1, SpineB] }
  - { between: [EdgeB2, SpineB] }
  - { between: [SpineB, LeafB] }

# 8 Mbit/s in all.
flows:
  - { name: sync1, from: LeafA1, to: LeafB, rate: 125pps, size: 1000 }
  - { name: sync2, from: LeafA1, to: LeafB, rate: 125pps, size: 1000 }
  - { name: sync3, from: LeafA1, to: LeafB, rate: 125pps, size: 1000 }
  - { name: sync4, from: LeafA1, to: LeafB, rate: 125pps, size: 1000 }
  - { name: sync5, from: LeafA2, to: LeafB, rate: 125pps, size: 1000 }
  - { name: sync6, from: LeafA2, to: LeafB, rate: 125pps, size: 1000 }
  - { name: sync7, from: LeafA2, to: LeafB, rate: 125pps, size: 1000 }
  - { name: sync8, from: LeafA2, to: LeafB, rate: 125pps, size: 1000 }

events:
  - { at: 300ms, degrade: { link: short-haul, capacity: 50% } }
  - { at: 900ms, degrade: { link: short-haul, capacity: 75% } }
  - { at: 1200ms, restore: { link: short-haul } }
duration: 1500ms
