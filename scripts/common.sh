# Shared by the scripts in this folder.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build_packages=(g++ cmake ninja-build pkg-config libgmp-dev libhwy-dev libhwloc-dev libxxhash-dev libutf8proc-dev
  libfmt-dev zlib1g-dev libeigen3-dev libcli11-dev)
test_packages=(libgtest-dev libflint-dev python3 python3-dev make libopenmpi-dev openmpi-bin libboost-dev)

# Installs those of the named Debian packages that are missing. Where that is not possible or not wanted, the libraries
# may come from elsewhere, such as conda, so the script goes on and CMake names what it cannot find.
install_packages() {
  command -v dpkg-query >/dev/null || return 0
  local missing=() package sudo=() answer
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    sudo=(sudo)
    if [[ -t 2 ]] && command -v sudo >/dev/null; then
      read -r -p "Install ${missing[*]} with sudo? [y/N] " answer </dev/tty
      [[ $answer == [yY]* ]] || return 0
    elif ! sudo -n true 2>/dev/null; then
      return 0
    fi
  fi
  echo "Installing ${missing[*]}" >&2
  quietly "${sudo[@]}" apt-get update
  quietly "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${missing[@]}"
}

# Makes the environment FOLDER/venv with Python 3.12, or with the one that PYTHON names. conda-forge has the former.
make_environment() {
  local python=${PYTHON:-python3.12}
  if [[ -z ${PYTHON:-} ]] && ! "$python" -c '' 2>/dev/null; then
    command -v micromamba >/dev/null || { echo "This needs Python 3.12: set PYTHON, or install micromamba." >&2 && exit 1; }
    quietly micromamba create -y -p "$1/conda" -c conda-forge python=3.12
    python=$1/conda/bin/python
  fi
  quietly "$python" -m venv "$1/venv"
}

# Installs Python packages into an environment of this checkout's own, and puts that first on the PATH.
install_python_packages() {
  install_packages python3 python3-venv
  [[ -x $root/build-venv/bin/pip ]] || quietly python3 -m venv "$root/build-venv"
  quietly "$root/build-venv/bin/pip" install "$@"
  PATH=$root/build-venv/bin:$PATH
}

# Builds in a folder. The steps go to standard error, as standard output may be a result; an idle build says nothing.
build_with_progress() {
  NINJA_STATUS='[%f/%t] ' cmake --build "$@" --parallel "$(nproc)" 2>&1 </dev/null |
    sed -u '/^ninja: no work to do/d; /Re-checking globbed/d' >&2
}

# Shows a command's output only if it fails, and keeps standard input for whatever runs next.
quietly() {
  local output
  output=$("$@" 2>&1 </dev/null) || {
    echo "$output" >&2
    return 1
  }
}
