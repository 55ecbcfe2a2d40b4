version: 1
name: frozen
description: Most of the keys of format 1
protection: ti-lfa
protect: srlg
dataplane: mpls
detection: { mode: hello, interval: 5ms, multiplier: 2, waitToRestore: 20ms }
controller: { delay: 10ms }
reconverge: 30ms
seed: 7
sr: { srgb: 20000, maxSegments: 4 }
erp: { switches: [A, B], notifications: pass, queueLimit: 50 }
ring: { steering: false, oam: true, oamInterval: 10ms, oamMultiplier: 4 }
mofrr: { select: silence, revertive: true, silence: 15ms, rtp: true, window: 16 }
nodes:
  - { name: A, position: { longitude: -6.77, latitude: 62.01 }, ring: 17, mastership: 3, loopback: 192.0.2.1 }
  - { name: B, srgb: 30000, vectors: false }
  - C
  - Höfn
defaults: { metric: 20, delay: 250us, bandwidth: 1Gbps, queue: 64 }
links:
  - { between: [A, B], name: coast, ports: [7, 8], metric: [10, 30], srlg: duct }
  - { between: [B, C], delay: 1.5ms, bandwidth: 100Mbps, queue: 32, srlg: [duct, bridge] }
  - { between: [C, Höfn], metric: 40 }
  - { between: [Höfn, A] }
hosts:
  - { name: phone, node: A, port: 5, mac: '02:00:00:00:aa:01', ipv4: 198.51.100.1, ipv6: '2001:db8:aa::1' }
  - { name: server, node: C, gatewayMac: '02:00:00:00:00:02', onLinkPrefix: 24 }
flows:
  - { name: voice, from: phone, to: server, rate: 200pps, size: 200, start: 10ms, stop: 290ms, sourcePort: 4000, destinationPort: 4001 }
  - { from: C, to: A, family: ipv6, rate: 102.4kbps, segments: [{ node: Höfn }] }
events:
  - { at: 50ms, fail: { srlg: duct } }
  - { at: 100ms, restore: { srlg: duct } }
  - { at: 160ms, degrade: { link: coast, capacity: 40% } }
  - { at: 170ms, pause: voice }
  - { at: 180ms, resume: { flow: voice } }
  - { at: 200ms, flap: { link: [A, B], oneWay: true, kind: silent, down: 5ms, up: 10ms, count: 2 } }
  - { at: 280ms, disconnect: controller }
duration: 300ms
expect:
  - { flow: voice, maxLost: 20, maxOutage: 50ms }
  - { maxDuplicated: 0 }
