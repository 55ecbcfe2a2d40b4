# Two feeds of one stream, each over a link that loses frames all the time. Then the primary feed is cut.
#
#     S --- A        S is the source and R the receiver.
#     |     ~        Both links into R lose 5% of their frames, and A-R is cut at 800 ms.
#     B ~~~ R
#
# To discuss: why does first-copy lose so much less than either link does, until the cut? Try --set mofrr.select=link,
# and loss in bursts, with --set defaults.burst=20ms.
version: 1
description: Both feeds of a stream lose frames, and first-copy MoFRR fills the gaps of one from the other
protection: mofrr
mofrr: { select: first-copy }

defaults: { loss: 5% }
links:
  - { between: [S, A], loss: 0 }
  - { between: [S, B], loss: 0, metric: 20 }
  - { between: [A, R] }
  - { between: [B, R] }

flows:
  - { name: tv, from: S, to: [R], group: 232.1.1.1, rate: 1000pps }

events:
  - { at: 800ms, fail: { link: [A, R] } }
duration: 1s
