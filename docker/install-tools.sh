# Installs what the bmv2 target needs beside p4c and BMv2, unless the base image has it all.
# p4c preprocesses with cpp, or with cc if clang built it. The shell's hosts need ping.
set -e
for tool in ip tc ethtool unshare nsenter chrt taskset cc cpp ping; do
  command -v "$tool" >/dev/null || missing=yes
done
if [ -n "$missing" ]; then
  apt-get update
  DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends iproute2 ethtool util-linux gcc iputils-ping
  rm -rf /var/lib/apt/lists/*
fi
node --version
