# Sourced by ./reproduce and ./check: make .venv from the lock if need be, and activate it.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P) # the same through any link to the clone
venv=$root/.venv

fail() {
    echo "interim: $1" >&2
    exit 2
}

holds() {
    "$1" -c "import platform, sys; sys.exit(not ($2))" 2>/dev/null
}

# Snakemake and pip keep caches in the home folder, which on a cluster may be read-only.
cache=${XDG_CACHE_HOME:-${HOME:-/nonexistent}/.cache}
if ! mkdir -p "$cache" 2>/dev/null || [[ ! -w $cache ]]; then
    export XDG_CACHE_HOME=$root/.snakemake/cache
fi

# The folder is part of the stamp because a virtual environment does not survive a move.
stamp=$(cat "$root/requirements.lock" "$root/pyproject.toml" - <<<"$root ${PYTHON:-}" | cksum)
if [[ $(cat "$venv/stamp" 2>/dev/null) != "$stamp" || ! -x $venv/bin/python ]]; then
    python=
    candidates=(python3 python3.13 python3.12 python3.11 python python3.14)
    [[ -z ${PYTHON:-} ]] || candidates=("$PYTHON")
    # 3.14 comes last: Snakemake needs `immutables`, which has no wheel for it and must be compiled.
    for versions in "(3, 11) <= sys.version_info < (3, 14)" "(3, 14) <= sys.version_info"; do
        for candidate in "${candidates[@]}"; do
            if holds "$candidate" "$versions"; then
                python=$candidate
                break 2
            fi
        done
    done
    if [[ -z $python && -n ${PYTHON:-} ]]; then
        fail "PYTHON names $PYTHON, which does not run or is older than 3.11."
    fi
    [[ -n $python ]] || fail "this needs Python 3.11 or newer. Put it on PATH, or name it in PYTHON."
    if holds "$python" "(platform.system(), platform.machine()) == ('Darwin', 'x86_64')"; then
        fail "Numba has no wheels for Intel Macs. On Apple silicon, name an arm64 Python in PYTHON."
    fi
    if holds "$python" "(3, 14) <= sys.version_info" && ! cc --version &>/dev/null; then
        fail "on Python 3.14 or newer the package immutables needs a C compiler. Use 3.11 to 3.13."
    fi

    echo "interim: installing the pinned packages into .venv" >&2
    "$python" -m venv --clear "$venv" ||
        fail "$python cannot make a virtual environment. On Debian or Ubuntu, install python3-venv."
    # uv installs ten times faster, but it does not read pip's settings, so pip is the fallback.
    pip=("$venv/bin/python" -m pip install --quiet --disable-pip-version-check)
    uv=("$venv/bin/python" -m uv pip install --quiet --compile-bytecode --python "$venv/bin/python")
    lock=(--require-hashes -r "$root/requirements.lock")
    { "${pip[@]}" "$(grep -o '^uv==[0-9.]*' "$root/requirements.lock")" && "${uv[@]}" "${lock[@]}"; } ||
        "${pip[@]}" "${lock[@]}" ||
        fail "the pinned packages could not be installed. The first run needs a package index."
    "${pip[@]}" --no-deps --no-build-isolation --editable "$root" || fail "interim did not install."
    echo "$stamp" >"$venv/stamp"
fi
export PATH=$venv/bin:$PATH
