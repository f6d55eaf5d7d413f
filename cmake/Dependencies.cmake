# Everything here is private to the library: a program that uses sumset needs none of these headers.
find_package(Threads REQUIRED)
find_package(PkgConfig)
set(sumset_dependencies Threads::Threads)
set(sumset_missing)

# Looks for a library, and notes its Debian package if it is missing.
macro(sumset_depend name package)
  if(PKG_CONFIG_FOUND)
    pkg_check_modules(SUMSET_${name} IMPORTED_TARGET ${ARGN})
  endif()
  list(APPEND sumset_dependencies PkgConfig::SUMSET_${name})
  if(NOT SUMSET_${name}_FOUND)
    list(APPEND sumset_missing ${package})
  endif()
endmacro()

if(NOT PKG_CONFIG_FOUND)
  list(APPEND sumset_missing pkg-config)
endif()
sumset_depend(HWLOC libhwloc-dev hwloc>=2.5)
sumset_depend(GMP libgmp-dev gmp)
sumset_depend(HIGHWAY libhwy-dev libhwy-contrib libhwy)
sumset_depend(XXHASH libxxhash-dev libxxhash)
if(SUMSET_CLI)
  find_package(CLI11 2 QUIET)
  if(NOT CLI11_FOUND)
    list(APPEND sumset_missing libcli11-dev)
  endif()
endif()

# All at once, since inside `pip install` each attempt takes a while.
if(sumset_missing)
  list(JOIN sumset_missing " " sumset_missing)
  message(FATAL_ERROR "sumset needs libraries that were not found. On Debian or Ubuntu:\n"
                      "  sudo apt-get install ${sumset_missing}")
endif()
