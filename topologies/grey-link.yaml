# A link that is half dead: it loses three frames in ten, hellos among them, and is never cut.
#
#     A ~~~ B        A-B is impaired from 200 ms to 1200 ms.
#     |     |
#     D --- C
#
# The detector fires only when chance takes several hellos in a row, and the link is used again after a quiet 100 ms.
# To discuss: is a link that flaps better or worse than one that stays up? Try --set detection.multiplier=2 and then 8,
# and --set detection.waitToRestore=1s.
version: 1
description: A link loses three frames in ten, and the detector flaps between using it and repairing round it
protection: ti-lfa

links:
  - { between: [A, B] }
  - { between: [B, C] }
  - { between: [C, D] }
  - { between: [D, A] }

flows:
  - { name: voice, from: A, to: B, rate: 1000pps }

events:
  - { at: 200ms, impair: { link: [A, B], loss: 30% } }
  - { at: 1200ms, restore: { link: [A, B] } }
duration: 1400ms
