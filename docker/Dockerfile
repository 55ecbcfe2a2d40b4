# The bmv2 target in a box, for use by hand. `--target docker` makes the same image without a builder.
# After `npm install`:
#
#   docker build --platform linux/amd64 -f docker/Dockerfile -t p4-switchover .
#
# BASE_IMAGE must have p4c and simple_switch_grpc. NODE_IMAGE must have Node 20 or later at /usr/local/bin/node,
# built for a C library no newer than the base's.
ARG BASE_IMAGE=p4lang/p4c:1.2.5.16
ARG NODE_IMAGE=amd64/node:24-bookworm-slim

FROM ${NODE_IMAGE} AS node

FROM ${BASE_IMAGE}

COPY --from=node /usr/local/bin/node /usr/local/bin/node
COPY docker/install-tools.sh /tmp/
# A checkout on Windows may have given it carriage returns.
RUN tr -d '\r' < /tmp/install-tools.sh > /tmp/install.sh && sh /tmp/install.sh && rm /tmp/install*.sh
COPY . /opt/p4-switchover/

ENV SWITCHOVER_CACHE=/var/cache/p4-switchover
WORKDIR /
ENTRYPOINT ["node", "/opt/p4-switchover/bin/switchover.js"]
CMD ["doctor", "--target", "bmv2"]
