# pnpm ends with an error until it is told whether to run each install script. The package works without all of these.
# "allowScripts" in package.json tells npm the same.
allowBuilds:
  cpu-features: false
  esbuild: false
  protobufjs: false
  ssh2: false
