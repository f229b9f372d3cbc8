# Sourced by ./reproduce and ./check: make .venv from the lock if need be, and activate it.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv

fail() {
    echo "interim: $1" >&2
    exit 2
}

# The folder is part of the stamp because a virtual environment does not survive a move.
stamp=$(cat "$root/requirements.lock" "$root/pyproject.toml" - <<<"$root ${PYTHON:-}" | cksum)
if [[ $(cat "$venv/stamp" 2>/dev/null) != "$stamp" || ! -x $venv/bin/python ]]; then
    python=
    for candidate in "${PYTHON:-python3}" python3.13 python3.12 python3.11 python; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            python=$candidate
            break
        fi
        [[ -z ${PYTHON:-} ]] || break
    done
    [[ -n $python ]] || fail "this needs Python 3.11 or newer. Put it on PATH, or name it in PYTHON."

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
