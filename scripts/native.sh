#!/usr/bin/env bash
# Publishes claw with NativeAOT for this machine: scripts/native.sh FOLDER
# The folder then runs without .NET. Building it needs clang and zlib's headers.
set -euo pipefail

[ $# -eq 1 ] && [ -n "$1" ] || { echo "Give the folder to publish into, as in: scripts/native.sh artifacts/native" >&2; exit 2; }
command -v clang >/dev/null || command -v gcc >/dev/null || { echo "NativeAOT needs a linker. Install clang and zlib1g-dev." >&2; exit 2; }
mkdir -p "$1"
folder=$(cd "$1" && pwd)
cd "$(dirname "$0")/.."

# --use-current-runtime would build every library again for this runtime.
runtime=$(dotnet msbuild src/Claw.Cli -getProperty:NETCoreSdkPortableRuntimeIdentifier)
dotnet publish src/Claw.Cli --runtime "$runtime" --output "$folder" --nologo --verbosity quiet -p:NativeClaw=true
echo "$folder/claw is ready. It needs the libraries beside it."
