# Abilene under a traffic matrix. The network is that of abilene.yaml, with links of 10 Mbit/s in place of 10 Gbit/s,
# so that every packet of the matrix can be sent. The cities and links are as recorded by the Internet Topology Zoo
# (Knight, Nguyen, Falkner, Bowden and Roughan, IEEE JSAC 2011; CC BY 4.0). The demands are generated, not measured.
#
# To discuss: every local repair is in place in about 11 ms, so what tells them apart? `switchover compare
# abilene-traffic` fails every link under each scheme. Which has the lowest load, and why is that no virtue?
version: 1
description: Abilene under a gravity traffic matrix; a repair that works overloads the links that it borrows
protection: ti-lfa

nodes:
  - { name: Seattle, position: { longitude: -122.33, latitude: 47.61 } }
  - { name: Sunnyvale, position: { longitude: -122.04, latitude: 37.37 } }
  - { name: LosAngeles, position: { longitude: -118.24, latitude: 34.05 } }
  - { name: Denver, position: { longitude: -104.98, latitude: 39.74 } }
  - { name: KansasCity, position: { longitude: -94.63, latitude: 39.11 } }
  - { name: Houston, position: { longitude: -95.36, latitude: 29.76 } }
  - { name: Chicago, position: { longitude: -87.65, latitude: 41.85 } }
  - { name: Indianapolis, position: { longitude: -86.16, latitude: 39.77 } }
  - { name: Atlanta, position: { longitude: -84.39, latitude: 33.75 } }
  - { name: Washington, position: { longitude: -77.04, latitude: 38.9 } }
  - { name: NewYork, position: { longitude: -74.01, latitude: 40.71 } }

defaults: { bandwidth: 10Mbps }
links:
  - { between: [Seattle, Sunnyvale], metric: 1139, delay: 5695us }
  - { between: [Seattle, Denver], metric: 1641, delay: 8205us }
  - { between: [Sunnyvale, LosAngeles], metric: 504, delay: 2520us }
  - { between: [Sunnyvale, Denver], metric: 1504, delay: 7520us }
  - { between: [LosAngeles, Houston], metric: 2207, delay: 11035us }
  - { between: [Denver, KansasCity], metric: 891, delay: 4455us }
  - { between: [KansasCity, Houston], metric: 1042, delay: 5210us }
  - { between: [KansasCity, Indianapolis], metric: 731, delay: 3655us }
  - { between: [Houston, Atlanta], metric: 1127, delay: 5635us }
  - { between: [Indianapolis, Chicago], metric: 263, delay: 1315us }
  - { between: [Indianapolis, Atlanta], metric: 688, delay: 3440us }
  - { between: [Chicago, NewYork], metric: 1146, delay: 5730us }
  - { between: [Atlanta, Washington], metric: 872, delay: 4360us }
  - { between: [Washington, NewYork], metric: 328, delay: 1640us }

demands: { matrix: gravity, seed: 2, peak: 70% } # Not every seed gives an overload. Try --set demands.seed=1.
flows:
  - { name: probe, from: Seattle, to: NewYork, rate: 500pps, size: 74 }

events:
  - { at: 300ms, fail: { link: [Indianapolis, Chicago] } }
duration: 1s
