#!/usr/bin/env bash
# Builds deploy/Dockerfile with buildah, which needs root but no daemon, and runs the tests in test/image on the result.
set -euo pipefail
cd "$(dirname "$0")/.."
. .ci/tools-folder

if ((EUID != 0)); then exec sudo --preserve-env env "PATH=$PATH" "$0" "$@"; fi

# No image is pulled. The base is Debian's smallest system with Node, npm and the user that the real base has.
base="$SLUICE_TOOLS_DIR/image-base"
if [[ ! -d $base ]]; then
  rm -rf "$base.new"
  debootstrap --variant=minbase bookworm "$base.new" >/dev/null
  chroot "$base.new" useradd --uid 1000 --create-home node
  mv "$base.new" "$base"
fi

export SLUICE_IMAGE_STORE
SLUICE_IMAGE_STORE=$(mktemp -d)
chmod 755 "$SLUICE_IMAGE_STORE"
buildah=(buildah --root "$SLUICE_IMAGE_STORE/root" --runroot "$SLUICE_IMAGE_STORE/run" --storage-driver overlay)
trap '"${buildah[@]}" rm --all >/dev/null; umount -q "$SLUICE_IMAGE_STORE/root/overlay" || true; rm -rf "$SLUICE_IMAGE_STORE"' EXIT

container=$("${buildah[@]}" from scratch)
files=$("${buildah[@]}" mount "$container")
cp -a "$base/." "$files"
cp "$(node -p process.execPath)" "$files/usr/local/bin/node"
mkdir -p "$files/usr/local/lib/node_modules"
cp -a "$(dirname "$(realpath "$(command -v npm)")")/.." "$files/usr/local/lib/node_modules/npm"
ln -s ../lib/node_modules/npm/bin/npm-cli.js "$files/usr/local/bin/npm"
"${buildah[@]}" config --env PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "$container"
"${buildah[@]}" commit --quiet --rm "$container" node:24-slim >/dev/null

# The install needs the host's way to its registry, which stays out of the image.
npmrc="$SLUICE_IMAGE_STORE/npmrc"
echo "registry=$(npm config get registry)" >"$npmrc"
mounts=(--volume "$npmrc:/root/.npmrc:ro")
if [[ -n ${NODE_EXTRA_CA_CERTS:-} ]]; then
  echo 'cafile=/run/ca.crt' >>"$npmrc"
  mounts+=(--volume "$NODE_EXTRA_CA_CERTS:/run/ca.crt:ro")
fi
log="$SLUICE_IMAGE_STORE/build.log"
"${buildah[@]}" bud --isolation chroot --pull-never "${mounts[@]}" --file deploy/Dockerfile --tag sluice . >"$log" 2>&1 ||
  { cat "$log" && exit 1; }

scripts/test-field.sh --roots '<rootDir>/test/image' --runInBand "$@"
