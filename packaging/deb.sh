#!/bin/sh
# usage: deb.sh BUILD VERSION
# Packs what `make install` would install. DEBFULLNAME and DEBEMAIL name the maintainer.
set -eu
umask 022
build=$(cd "$1" && pwd)
version=$2
architecture=$(dpkg --print-architecture)
work=$build/deb
root=$work/debian/fdsc

rm -rf "$work"
PREFIX=/usr DESTDIR=$root sh packaging/install.sh install "$build" >/dev/null
strip "$root/usr/bin/fdsc"
gzip -9n "$root/usr/share/man/man1/fdsc.1"

mkdir "$root/DEBIAN"
: >"$work/debian/control"
libraries=$(cd "$work" && dpkg-shlibdeps -O debian/fdsc/usr/bin/fdsc)

cat >"$root/DEBIAN/control" <<END
Package: fdsc
Version: $version
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-The fdsc project}${DEBEMAIL:+ <$DEBEMAIL>}
Installed-Size: $(du -sk "$root/usr" | cut -f1)
Depends: ${libraries#shlibs:Depends=}, clang | gcc, libc6-dev
Recommends: libomp-dev, gnuplot-nox | gnuplot, make
Suggests: mpi-default-dev, mpi-default-bin, libhypre-dev
Section: science
Priority: optional
Description: compiler for finite-difference schemes
 Turns a scheme, typed as it stands on the blackboard, into a vectorized and
 threaded solver, and derives its truncation error and stability.
END

package=$1/fdsc_${version}_$architecture.deb
dpkg-deb --root-owner-group -Zgzip --build "$root" "$package" >/dev/null
rm -rf "$work"
echo "wrote $package"
