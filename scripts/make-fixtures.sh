#!/usr/bin/env bash
# Records what a release stores and offers, in tests/Released/VERSION, for later versions to be tested against.
#
#   scripts/make-fixtures.sh VERSION          with the working tree; scripts/release.sh does this
#   scripts/make-fixtures.sh VERSION COMMIT   with that commit's code
#
# It needs python3 and PostgreSQL. If the folder holds a Program already, that must run with the same code, and is frozen too.
set -euo pipefail
cd "$(dirname "$0")/.."

fail() { echo "make-fixtures.sh: $1" >&2; exit 2; }

version=${1:-}
[ -n "$version" ] || fail "usage: make-fixtures.sh VERSION [COMMIT]"
target=tests/Released/$version
[ ! -e "$target/SHA256SUMS" ] || fail "$target is released, and is never made again."

work=$(mktemp -d)
trap '[ -z "${cluster:-}" ] || scripts/postgres.sh stop "$cluster"; rm -rf "$work"' EXIT
mkdir -p "$target"
source=$PWD
if [ -n "${2:-}" ]; then
  source=$work/source
  mkdir -p "$source/$target"
  git archive "$2" | tar -x -C "$source"
  cp -r "$target/." "$source/$target"
fi

dotnet build "$source/src/Claw.Cli" --nologo --verbosity quiet
[ ! -d "$target/Program" ] || dotnet run --project "$source/$target/Program"

started=$(scripts/postgres.sh start)
eval "$started"
cluster=$CLAW_TEST_POSTGRES_DIR
python3 -B scripts/fixtures/main.py "$source/src/Claw.Cli/bin/Debug/net10.0/claw" "$CLAW_TEST_POSTGRES" "$work/made"
cp -r "$work/made/." "$target"

{
  (cd "$source" && sha256sum src/Claw.Markets.Server/Storage/Migrations/*.sql)
  find "$target" -type f -not -path '*/bin/*' -not -path '*/obj/*' | LC_ALL=C sort | xargs sha256sum
} >"$work/sums"
mv "$work/sums" "$target/SHA256SUMS"
echo "The fixtures of $version are in $target."
