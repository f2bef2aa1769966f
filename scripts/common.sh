# What the scripts share. Sourcing this file changes to the top of the checkout.

cd "$(dirname "${BASH_SOURCE[0]}")/.."
root=$PWD
build=${BUILD_DIR:-$root/build}

# A compiler that reads deal.II's headers takes up to 2 GB.
jobs=${JOBS:-$(awk -v cores="$(nproc)" '/MemTotal/ { n = int($2 / 2e6); print (n < 1 ? 1 : n < cores ? n : cores) }' /proc/meminfo)}

test_packages=(libgtest-dev libgmock-dev python3 chromium locales)

export CCACHE_BASEDIR=$root CCACHE_NOHASHDIR=1
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe

# Installs those of the named Debian packages that are missing.
apt_install() {
  local wanted=("$@") missing=() package sudo=()
  if ! command -v apt-get >/dev/null; then
    echo "This system has no apt-get. Going on as if it had what Debian calls: ${wanted[*]}"
    return
  fi
  for package in "${wanted[@]}"; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -x installed >/dev/null ||
      missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0

  if [ "$(id -u)" -ne 0 ]; then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing, and there is no sudo. As root, run:" >&2
      echo "  apt-get install --no-install-recommends ${missing[*]}" >&2
      exit 1
    fi
    sudo=(sudo)
  fi
  echo "Installing with apt-get: ${missing[*]}"
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Installs the library's packages, and the ones named.
install_packages() {
  local dealii=(libdeal.ii-dev openmpi-bin)
  [ -z "${DEAL_II_DIR:-}" ] || dealii=()
  apt_install g++ cmake ninja-build libhwy-dev nlohmann-json3-dev libpugixml-dev libpng-dev \
    libfreetype-dev fonts-dejavu-core ${dealii[@]+"${dealii[@]}"} "$@"

  # Debian 13's deal.II has every program linked by mold, but does not depend on it.
  if [ -z "${DEAL_II_DIR:-}" ] && grep -qs -e -fuse-ld=mold /usr/share/cmake/deal.II/deal.IIConfig.cmake; then
    apt_install mold
  fi
}

# Configures $build with the given options. A new folder gets the release variant alone.
configure() {
  local options=()
  if [ ! -f "$build/CMakeCache.txt" ]; then
    options+=(-G Ninja -DRAYCAST_VARIANTS=Release)
    ! command -v ccache >/dev/null || options+=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache)
  fi
  [ -z "${DEAL_II_DIR:-}" ] || options+=(-Udeal.II_DIR -DDEAL_II_DIR="$DEAL_II_DIR")
  cmake -S "$root" -B "$build" --log-level=WARNING "${options[@]}" "$@"
}

# The mpiexec that belongs to deal.II.
mpiexec_path() {
  sed -n 's/^RAYCAST_MPIEXEC:INTERNAL=//p' "$build/CMakeCache.txt"
}
