# Sourced by run and test. `prepare [dev]` sets up .venv and leaves its interpreter in $python.
root=$(cd "$(dirname "$0")/.." && pwd)

prepare() {
    for candidate in python3 python python3.14 python3.13 python3.12 python3.11; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            "$candidate" "$root/scripts/environment.py" "$@" || exit
            python="$root/.venv/bin/python"
            [ -x "$python" ] || python="$root/.venv/Scripts/python.exe"
            return
        fi
    done
    echo "Calibration Lab needs Python 3.11 or newer, and found none." >&2
    exit 1
}
