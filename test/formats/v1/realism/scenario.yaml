version: 1
name: square
protection: ti-lfa
reconverge: 20ms
controller: { delay: 5ms, spread: 10ms }
defaults: { bandwidth: 1Mbps, mtu: 1500 }
links:
  - { between: [A, B], loss: [1%, 0], burst: 5 frames, jitter: 100us }
  - { between: [B, C] }
  - { between: [C, D], metric: 15 }
  - { between: [D, A], mtu: 1400 }
flows:
  - { name: voice, from: A, to: C, rate: 100pps }
demands: { matrix: [[B, D, 80kbps]], peak: 10%, size: 500, flowsPerDemand: 1 }
events:
  - { at: 50ms, fail: { node: B } }
  - { at: 100ms, restore: { node: B, reboot: true } }
  - { at: 150ms, impair: { link: [B, C], loss: 30%, burst: { length: 20ms, lossInside: 50%, lossOutside: 0.1% }, oneWay: true } }
duration: 200ms
