name: port-status
description: A triangle whose program is told of its ports by a script, which takes 20 ms.
protection: static
p4: port_status.p4
nodes:
  - { name: s0, entries: s0.txt }
  - { name: s1, entries: s1.txt }
  - { name: s2, entries: s2.txt }
links:
  - { between: [s0, s1] }
  - { between: [s0, s2] }
  - { between: [s1, s2] }
onPortDown: { entries: down.yaml, delay: 20ms }
onPortUp: { entries: up.yaml, delay: 20ms }
flows:
  - { name: data, from: s0, to: s1 }
events:
  - { at: 500ms, fail: { link: [s0, s1] } }
