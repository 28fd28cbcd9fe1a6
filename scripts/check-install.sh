#!/usr/bin/env bash
# Installs the package outside the checkout, from a tarball and from a git URL, and gets an answer from each, by curl and by the client.
# The git install sees only what is committed. Both need the npm registry.
set -euo pipefail
checkout="$(cd "$(dirname "$0")/.." && pwd)"
scratch="$(mktemp -d)"
server=
trap '[[ -z $server ]] || kill "$server"; rm -rf "$scratch"' EXIT

use_client="
  import { Sluice } from 'sluice-llm/client';
  const sluice = new Sluice();
  const { id } = await sluice.createJob({ body: { body: { model: 'general', messages: [{ role: 'user', content: 'Hello' }] } } });
  console.log((await sluice.waitForJob(id)).result.choices[0].message.content);"

tarball="$scratch/$(cd "$checkout" && npm pack --silent --pack-destination "$scratch" | tail -1)"
for source in "$tarball" "git+file://$checkout"; do
  cd "$(mktemp -d -p "$scratch")"
  echo '{}' >package.json
  npm install --loglevel=error --no-audit --no-fund "$source"
  SLUICE_PORT=0 node_modules/.bin/sluice start >output.txt &
  server=$!
  until grep -q curl output.txt; do kill -0 "$server" && sleep 0.2 || exit 1; done
  eval "$(grep curl output.txt) --silent --fail" | grep -q 'simulated answer'
  SLUICE_URL="$(sed -n 's/.*listening on //p' output.txt | head -1)" SLUICE_API_KEY="$(sed -n 's/.*API key: *\([^ ]*\).*/\1/p' output.txt)" \
    node --input-type=module --eval "$use_client" | grep -q 'simulated answer'
  kill "$server" && wait "$server"
  server=
  echo "Installed from ${source##*/}, Sluice answered."
done
