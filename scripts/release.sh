#!/usr/bin/env bash
# Cuts a release: scripts/release.sh VERSION, where VERSION is that of the packages.
# From then on, the spec and the public API as they stand are what later changes must not break.
set -euo pipefail
cd "$(dirname "$0")/.."

version=${1:-}
spec=spec/markets.yaml
released=spec/released/markets.yaml
if [[ ! $version =~ ^[0-9]+\.[0-9]+\.[0-9]+(-[0-9A-Za-z.-]+)?$ ]]; then
  echo "Give the packages' new version, as in: scripts/release.sh 0.2.0" >&2
  exit 2
fi

if [ -e "tests/Released/$version/SHA256SUMS" ]; then
  echo "$version is released. Give the next version." >&2
  exit 2
fi
command -v python3 >/dev/null && command -v pg_dump >/dev/null || { echo "The release's fixtures need python3 and PostgreSQL. Install them." >&2; exit 2; }

scratch=$(mktemp)
trap 'rm -f "$scratch"' EXIT
claw() { dotnet run --project src/Claw.Cli --no-build -- "$@"; }
rewrite() { "${@:2}" "$1" >"$scratch" && cat "$scratch" >"$1"; }

# The build refuses a break that is not acknowledged, and a public member that is not listed.
dotnet build src/Claw.Cli --nologo --verbosity quiet

if [ -f "$released" ]; then
  claw contract diff "$released" "$spec" || [ $? = 1 ]
  claw contract diff "$released" "$spec" --json >"$scratch" || true
  if ! grep -q '"isEnough": true' "$scratch"; then
    echo "Nothing was released. Raise info.version in $spec as said above, and run this again." >&2
    exit 1
  fi
fi

rewrite Directory.Build.props sed "s|<Version>.*</Version>|<Version>$version</Version>|"

# Acknowledgements are about the old baseline. The block ends at the next key of the root.
rewrite "$spec" awk '/^[^ \t#-]/ { skip = /^x-breaking-changes:/ } !skip'
mkdir -p spec/released
cp "$spec" "$released"

for unshipped in src/*/PublicAPI.Unshipped.txt; do
  [ -f "$unshipped" ] || continue
  shipped=${unshipped/Unshipped/Shipped}
  {
    echo '#nullable enable'
    awk 'sub(/^\*REMOVED\*/, "") { removed[$0]; next } /^[^#]/ && !($0 in removed)' "$unshipped" "$shipped" | LC_ALL=C sort -u
  } >"$scratch"
  cat "$scratch" >"$shipped"
  echo '#nullable enable' >"$unshipped"
done

scripts/make-fixtures.sh "$version"

echo "Version $version is ready. Read git diff, then: git add -A && git commit -m 'Release $version' && git tag v$version"
