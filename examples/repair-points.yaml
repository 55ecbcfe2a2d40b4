# R's repair of R-D leads back through U1 and U2, and both become points of remote repair.
# docs/concepts/remote-protection.md follows the choice.
version: 1
protection: erp
links:
  - { between: [U2, U1] }
  - { between: [U1, R] }
  - { between: [R, D] }
  - { between: [U2, Q] }
  - { between: [Q, D], metric: 35 }
flows:
  - { name: data, from: U2, to: D }
events:
  - { at: 500ms, fail: { link: [R, D] } }
