#!/usr/bin/env bash
# Unpacks Mesa's compiler for AMD cards into a folder, from Debian 12's backports. Nothing is
# installed, so no browser sees a new adapter. `npm run bench:compile` uses it.
set -euo pipefail
folder="$(realpath -m "${1:-node_modules/.cache/mesa}")"
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
mkdir -p "$work/lists/partial" "$work/cache/archives/partial" "$folder"
cd "$work"
for suite in bookworm bookworm-backports; do
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] http://deb.debian.org/debian $suite main"
done >sources.list
apt=(apt-get -qq -o "Dir::Etc::SourceList=$work/sources.list" -o Dir::Etc::SourceParts=-
  -o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work/cache" -o "APT::Sandbox::User=$(id -un)")
"${apt[@]}" update
"${apt[@]}" -t bookworm-backports download mesa-vulkan-drivers mesa-drm-shim libdrm2 libdrm-amdgpu1 \
  libvulkan1 libllvm15 libz3-4 libedit2 libelf1 libwayland-client0 libx11-xcb1 libxshmfence1 libxcb1 \
  libxcb-{dri3-0,present0,randr0,shm0,sync1,xfixes0}
for package in *.deb; do dpkg -x "$package" "$folder"; done
