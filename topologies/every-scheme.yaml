# A network that every scheme can run, to compare them:
#
#   switchover bench every-scheme --trials 100 --protection none,controller,lfa,remote-lfa,ti-lfa,erp,ring,mofrr
#
# Both flows cross the cut. R0 is a loop-free alternate for "far", since its own path to R4 goes the other way round.
# "near" has none: it must be carried back through R0, which is the hairpin that erp and ring steering end.
version: 1
description: Seven switches in a ring that every scheme can run, to compare them with bench
protection: ti-lfa
mofrr: { select: silence } # the cut is not on R4's own link, so "select: link" would not see it

nodes: [R0, R1, R2, R3, R4, R5, R6]
defaults: { delay: 500us } # about 100 km of fibre
links:
  - { between: [R0, R1] }
  - { between: [R1, R2] }
  - { between: [R2, R3] }
  - { between: [R3, R4] }
  - { between: [R4, R5] }
  - { between: [R5, R6] }
  - { between: [R6, R0] }

flows:
  - { name: near, from: R0, to: R2, rate: 1000pps }
  - { name: far, from: R1, to: R4, rate: 1000pps }

events:
  - { at: 100ms, fail: { link: [R1, R2] } }
duration: 300ms
