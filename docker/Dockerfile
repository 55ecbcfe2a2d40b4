# The bmv2 target in a box. `switchover emulate --target docker` builds this by itself; by hand, after `npm install`:
#
#   docker build -f docker/Dockerfile -t p4-switchover .
#
# BASE_IMAGE must have p4c and simple_switch_grpc. NODE_IMAGE must have Node 20 or later at /usr/local/bin/node,
# built for a C library no newer than the base's.
ARG BASE_IMAGE=p4lang/p4c:latest
ARG NODE_IMAGE=node:20-bullseye-slim

FROM ${NODE_IMAGE} AS node

FROM ${BASE_IMAGE}

# p4c preprocesses with cpp, or with cc if clang built it.
RUN for tool in ip tc ethtool unshare nsenter chrt taskset cc cpp; do command -v "$tool" >/dev/null || missing=yes; done; \
    if [ -n "$missing" ]; then \
      apt-get update \
      && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends iproute2 ethtool util-linux gcc \
      && rm -rf /var/lib/apt/lists/*; \
    fi

COPY --from=node /usr/local/bin/node /usr/local/bin/node
COPY . /opt/p4-switchover/

ENV SWITCHOVER_CACHE=/var/cache/p4-switchover
WORKDIR /
ENTRYPOINT ["node", "/opt/p4-switchover/bin/switchover.js"]
CMD ["doctor", "--target", "bmv2"]
