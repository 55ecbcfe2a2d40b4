# The worked example of docs/concepts/switchover-time.md. Only the second failure touches the flow.
version: 1
protection: ti-lfa
links:
  - { between: [A, B] }
  - { between: [B, C] }
  - { between: [C, A] }
  - { between: [C, X] }
flows:
  - { from: A, to: B, rate: 1000pps }
events:
  - { at: 100ms, fail: { link: [C, X] } }
  - { at: 300ms, fail: { link: [A, B] } }
  - { at: 340ms, restore: { link: [A, B] } }
