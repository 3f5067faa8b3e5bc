# shellcheck shell=sh
# Sourced by start and test. Makes .venv, and installs into it whenever pyproject.toml has changed.

find_python() {
    for candidate in "${PYTHON:-python3}" python3.13 python3.12 python3.11 python3.14 python; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    echo "pytimbre needs Python 3.11 or later; set PYTHON to one." >&2
    return 1
}

# prepare ROOT EXTRA, where EXTRA is "run" or an extra of pyproject.toml.
prepare() {
    venv="$1/.venv"
    if ! "$venv/bin/python" -m pip --version >/dev/null 2>&1; then
        python=$(find_python) || exit 1
        "$python" -m venv --clear "$venv" || {
            echo "Could not make $venv. On Debian or Ubuntu: apt install python3-venv" >&2
            exit 1
        }
    fi
    wanted="$1 $(cksum <"$1/pyproject.toml")"
    if [ "$(cat "$venv/installed-$2" 2>/dev/null)" != "$wanted" ]; then
        echo "Installing into $venv ..." >&2
        target="${1}[$2]"
        [ "$2" != run ] || target=$1
        "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --editable "$target" || exit 1
        echo "$wanted" >"$venv/installed-$2"
    fi
}
