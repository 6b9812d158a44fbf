# Completion for tlcmatrix. The commands and the flags come from its own help.
_tlcmatrix() {
    local word=${COMP_WORDS[COMP_CWORD]} words=
    if ((COMP_CWORD == 1)); then
        words=$(tlcmatrix --help | sed -n '/^examples:/q; s/^  \([a-z]*\) .*/\1/p')
    elif [[ $word == -* ]]; then
        words=$(tlcmatrix "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n 's/^  \(--[a-z-]*\).*/\1/p')
    elif [[ ${COMP_WORDS[1]} == config ]] && ((COMP_CWORD == 2)); then
        words=$(tlcmatrix config 2>/dev/null | cut -d ' ' -f 1)
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}
complete -o default -F _tlcmatrix tlcmatrix
