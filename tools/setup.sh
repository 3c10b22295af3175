#!/bin/sh
# usage: setup.sh PACKAGE...
# Installs those of the Debian packages that are missing, and says so. Elsewhere it lists them.
set -eu

if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu. Install what your system has for these packages:"
    printf '  %s\n' "$@"
    exit 0
fi

# Each line holds a package's own name, and the names that it stands in for.
installed=$(dpkg-query --show --showformat='${db:Status-Status} ${Package} ${Provides}\n' |
    sed -n 's/^installed //p' | tr -s ', ' '\n')
for package in "$@"; do
    shift
    # gnuplot's flavours exclude each other, and any will do.
    if [ "$package" = gnuplot-nox ] && command -v gnuplot >/dev/null; then continue; fi
    echo "$installed" | grep -qxF -e "$package" || set -- "$@" "$package"
done

if [ $# -eq 0 ]; then
    echo "Every package is installed already."
    exit 0
fi

as_root=
if [ "$(id -u)" -ne 0 ]; then
    as_root=sudo
    if ! command -v sudo >/dev/null; then
        echo "There is no sudo here. As root, run: apt-get install $*" >&2
        exit 1
    fi
fi

apt_get() {
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600 "$@"
}

echo "Installing with apt-get: $*"
apt_get update || echo "The package lists could not all be updated; going on with what there is."
apt_get install --yes --no-install-recommends "$@"
echo "Installed: $*"
