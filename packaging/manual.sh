#!/bin/sh
# usage: manual.sh FDSC
# Writes the man page. Its commands and options come from the program's own help.
set -eu
fdsc=$1
template=$(dirname "$0")/fdsc.1.in

# In a command's help, an option's row starts in column 3 and its text in column 25.
as_roff() {
    sed 's/\\/\\e/g; s/-/\\-/g' | awk '
        /^usage: / { sub(/^usage: /, ""); sub(/ *\[OPTIONS\]$/, ""); print ".SS \"" $0 "\""; next }
        /^options:/ || /^$/ { next }
        /^  \\-/ {
            sub(/^  /, "")
            gap = index($0, "  ")
            label = gap ? substr($0, 1, gap - 1) : $0
            common = label ~ /\\-\\-(json|help)$/
            if (!common) print ".TP\n.B " label
            if (!gap) next
            $0 = substr($0, gap)
        }
        !common { sub(/^ +/, ""); print "\\&" $0 }'
}

sed "/@COMMANDS@/,\$d; s/@VERSION@/$("$fdsc" --version)/" "$template"
for command in $("$fdsc" --help | sed -n 's/^  \([a-z][a-z]*\) .*/\1/p'); do
    "$fdsc" "$command" --help | as_roff
done
sed '1,/@COMMANDS@/d' "$template"
