# Bash completion for fdsc. Commands, options and scheme names come from the program itself.
# shellcheck shell=bash

# Offers the lines of standard input that start with the word being typed.
_fdsc_offer() {
    local line
    while IFS= read -r line; do
        [[ $line == "$1"* ]] && COMPREPLY+=("$line")
    done
}

_fdsc_offer_files() {
    compopt -o filenames 2>/dev/null
    _fdsc_offer "" < <(compgen -d -- "$1"; compgen -f -X "!$2" -- "$1")
}

_fdsc_params() {
    local word
    for word in "${COMP_WORDS[@]}"; do
        [[ $word == *.fds && -f $word ]] || continue
        sed -n 's/#.*//; s/^ *param  *//p' -- "$word" | tr , '\n' |
            sed -n 's/^ *\([^ =()]*\) *=.*/\1=/p'
    done
}

_fdsc() {
    local fdsc=${1/#\~\//$HOME/} word=$2 before=$3 command=${COMP_WORDS[1]} help
    COMPREPLY=()
    if ((COMP_CWORD == 1)) || [[ $command == help ]]; then
        _fdsc_offer "$word" < <("$fdsc" --help | sed -n 's/^  \([a-z][a-z]*\) .*/\1/p'
            [[ $word == -* ]] && printf '%s\n' --help --version)
        return
    fi

    help=$("$fdsc" "$command" --help 2>/dev/null) || return
    if [[ $before == --set ]]; then
        compopt -o nospace 2>/dev/null
        _fdsc_offer "$word" < <(_fdsc_params)
    elif [[ $before == --cc ]]; then
        _fdsc_offer "" < <(compgen -c -- "$word")
    elif [[ $before == = ]] || grep -qE "^  (-., )?${before//[^a-z-]/_}(, --[a-z]+)? [^ ]" <<<"$help"; then
        _fdsc_offer_files "$word" '*'
    elif [[ $word == -* ]]; then
        _fdsc_offer "$word" < <(sed -n 's/^  \(-., \)\{0,1\}\(--[a-z-]*\).*/\2/p' <<<"$help")
    elif [[ $command == new ]]; then
        _fdsc_offer "$word" < <("$fdsc" new |
            awk '/^[a-z]/ { kind = $1 } /^  / { print $1; print kind "/" $1 }')
    else
        _fdsc_offer_files "$word" '*.fds'
    fi
}

complete -F _fdsc fdsc
