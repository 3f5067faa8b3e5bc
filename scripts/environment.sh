# shellcheck shell=sh
# Sourced by start and test. Makes .venv, and installs into it whenever pyproject.toml has changed.

# Without the developer tools, a Mac's python3 only opens a dialog that offers them.
is_apples_stub() {
    tools=$(command -v xcode-select) &&
        [ "$(command -v "$1")" = "${tools%/*}/python3" ] && ! "$tools" -p >/dev/null 2>&1
}

# suits ROOT PYTHON
suits() {
    ! is_apples_stub "$2" && "$2" "$1/scripts/environment.py" suits 2>/dev/null
}

# find_python ROOT
find_python() {
    for candidate in "${PYTHON:-python3}" python3.13 python3.12 python3.11 python3.14 python; do
        if suits "$1" "$candidate"; then
            echo "$candidate"
            return
        fi
    done
    return 1
}

# newest_python ROOT. Users get the newest that we support, so that one is fetched if uv or micromamba can.
newest_python() {
    for version in 3.14 3.13 3.12 3.11; do
        for candidate in "$1/.venv/bin/python$version" "python$version" "$1/.python/bin/python$version" \
            "${PYENV_ROOT:-${HOME:-}/.pyenv}/versions/$version".*/bin/python; do
            if suits "$1" "$candidate"; then
                echo "$candidate"
                return
            fi
        done
        if [ "$version" = 3.14 ] && candidate=$(fetch_python "$1" "$version") && suits "$1" "$candidate"; then
            echo "$candidate"
            return
        fi
    done
    return 1
}

# fetch_python ROOT VERSION
fetch_python() {
    if command -v micromamba >/dev/null &&
        micromamba create --yes --quiet --prefix "$1/.python" --channel conda-forge "python=$2" >&2; then
        echo "$1/.python/bin/python$2"
    elif uv=$(find_uv) && "$uv" python install --quiet --no-bin "$2" >&2; then
        "$uv" python find "$2"
    else
        return 1
    fi
}

# move_venv_to ROOT PYTHON
move_venv_to() {
    [ "$("$1/.venv/bin/python" -V 2>/dev/null)" = "$("$2" -V)" ] || PYTHON=$2 make_venv "$1" || exit 1
}

# Its installer's folder is not on the PATH until a new terminal is opened.
find_uv() {
    command -v uv || { [ -x "${HOME:-}/.local/bin/uv" ] && echo "$HOME/.local/bin/uv"; }
}

# make_venv ROOT
make_venv() {
    if python=$(find_python "$1") && "$python" -m venv --clear "$1/.venv"; then
        return
    elif uv=$(find_uv); then
        rm -rf "$1/.venv"
        # 3.13 has wheels on every system that we support.
        "$uv" venv --seed --python 3.13 "$1/.venv"
        return
    elif [ -n "$python" ]; then
        echo "Could not make $1/.venv. On Debian or Ubuntu: apt install python3-venv" >&2
    else
        echo "pytimbre needs a 64-bit Python 3.11 or later (up to 3.13 on Intel Macs and macOS 12), and found none." >&2
        echo "Set PYTHON to one, or type this line to install uv, which fetches one, and then try again:" >&2
        echo "    curl -LsSf https://astral.sh/uv/install.sh | sh" >&2
    fi
    return 1
}

# prepare ROOT EXTRA, where EXTRA is "run" or an extra of pyproject.toml.
prepare() {
    "$1/.venv/bin/python" -m pip --version >/dev/null 2>&1 || make_venv "$1" || exit 1
    "$1/.venv/bin/python" "$1/scripts/environment.py" install "$2" || exit 1
}
