#!/usr/bin/env bash
# Packs what a release publishes: scripts/pack.sh FOLDER, on linux-x64 with clang and zlib's headers.
# Claw.Cli then points to a native package for linux-x64, and to a portable one for every other machine.
# A plain `dotnet pack` makes only the portable tool, and needs no linker.
set -euo pipefail

[ $# -eq 1 ] && [ -n "$1" ] || { echo "Give the folder to pack into, as in: scripts/pack.sh artifacts/packages" >&2; exit 2; }
mkdir -p "$1"
folder=$(cd "$1" && pwd)
cd "$(dirname "$0")/.."

pack() { dotnet pack "$@" --configuration Release --output "$folder" --nologo --verbosity quiet -p:NativeClaw=true; }

pack Claw.Toolkit.sln
pack src/Claw.Cli --runtime any
pack src/Claw.Cli --runtime linux-x64
