# A switch on the shortest path loses power and comes back with empty tables and registers.
#
#     A --- B --- C --- D        Traffic from A to D goes by B and C.
#     |                 |        C is off from 200 ms to 500 ms.
#     E ------ F ------ G
#
# C sends no hello until the controller has programmed it again, so its neighbours keep to their backups.
# To discuss: what does the flow that ends at C lose, and why does it come back later than 500 ms?
# Try --set controller.delay=300ms, and --protection controller.
version: 1
description: A switch reboots with empty tables, and its neighbours keep away until it is programmed again
protection: ti-lfa
protect: node

links:
  - { between: [A, B] }
  - { between: [B, C] }
  - { between: [C, D] }
  - { between: [A, E] }
  - { between: [E, F] }
  - { between: [F, G] }
  - { between: [G, D] }

flows:
  - { name: through, from: A, to: D, rate: 1000pps }
  - { name: to-c, from: A, to: C, rate: 200pps }

events:
  - { at: 200ms, fail: { node: C } }
  - { at: 500ms, restore: { node: C, reboot: true } }
duration: 1s
