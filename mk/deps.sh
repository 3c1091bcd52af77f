#!/bin/sh
# Installs what is missing from the named groups of packages.txt, or from all of them.
set -eu

wanted=$(awk -v groups=" $* " '$1 !~ /^#/ && NF && (groups == "  " || index(groups, " " $1 " ")) {
    print $2 }' "$(dirname "$0")/packages.txt" | sort -u)

if ! command -v dpkg-query >/dev/null; then
    echo "make deps needs Debian or a derivative. Install your system's equivalents of:" $wanted >&2
    exit 1
fi

installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' $wanted 2>/dev/null |
    sed -n 's/^installed //p')
missing=$(echo "$wanted" | grep -vxF -e "$installed" || true)
[ -n "$missing" ] || exit 0

as_root=
if [ "$(id -u)" != 0 ]; then
    if ! command -v sudo >/dev/null; then
        echo "There is no sudo. As root, run: apt-get install" $missing >&2
        exit 1
    fi
    as_root=sudo
fi

echo "Installing" $missing
# One unreachable source should not stop an installation that the others can serve.
$as_root apt-get update -q || true
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends $missing
