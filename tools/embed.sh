#!/bin/sh
# usage: embed.sh TABLE FILE...
# Writes C for one table of compiler/commands/embedded.h.
set -eu
table=$1
shift
printf '#include "commands/embedded.h"\n\nconst EmbeddedFile %s[] = {\n' "$table"
for file in "$@"; do
    printf '{"%s", ""\n' "$file"
    od -An -v -to1 "$file" | sed 's/ *$//; s/  */\\/g; s/.*/"&"/'
    printf ', %s},\n' "$(wc -c <"$file")"
done
printf '{0}};\n'
