#!/bin/sh
# usage: PREFIX=… DESTDIR=… install.sh install|uninstall BUILD
# One list of files serves both, so that uninstall removes exactly what install made.
set -eu
action=$1
build=$2
case $PREFIX in
\~/*) PREFIX=$HOME/${PREFIX#??} ;; # a shell need not expand it after `PREFIX=`
esac
root=${DESTDIR:-}$PREFIX

# place MODE SOURCE TARGET
place() {
    if [ "$action" = install ]; then
        install -D -m "$1" -- "$2" "$root/$3"
    else
        rm -f -- "$root/$3"
    fi
}

# place_folder SOURCE TARGET
place_folder() {
    [ -d "$1" ] || return 0
    find "$1" -type f | while IFS= read -r file; do
        place 644 "$file" "$2/${file#"$1"/}"
    done
}

place 755 "$build/fdsc" bin/fdsc
place 644 "$build/fdsc.1" share/man/man1/fdsc.1
place 644 packaging/completion.bash share/bash-completion/completions/fdsc
place_folder editors/vim share/vim/vimfiles
place_folder editors/vscode share/fdsc/vscode
[ ! -f README.md ] || place 644 README.md share/doc/fdsc/README.md
place_folder docs share/doc/fdsc/docs
place_folder schemes share/doc/fdsc/schemes

if [ "$action" = install ]; then
    echo "installed $root/bin/fdsc"
    exit 0
fi
for own in "$root/share/fdsc" "$root/share/doc/fdsc"; do
    [ ! -d "$own" ] || find "$own" -depth -type d -empty -delete
done
echo "removed $root/bin/fdsc"
