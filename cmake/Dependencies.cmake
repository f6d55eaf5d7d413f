if(NOT CMAKE_SYSTEM_NAME STREQUAL Linux OR NOT CMAKE_SIZEOF_VOID_P EQUAL 8)
  message(FATAL_ERROR "sumset needs 64-bit Linux, whose calls for memory and processors it uses.")
endif()
if(NOT (CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
   AND NOT (CMAKE_CXX_COMPILER_ID MATCHES Clang AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 14))
  message(WARNING "sumset is known to build with GCC 12 or Clang 14 and later, and this compiler is "
                  "${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}.")
endif()

# Everything here is private to the library: a program that uses sumset needs none of these headers.
find_package(Threads REQUIRED)
find_package(PkgConfig)
set(sumset_dependencies Threads::Threads)

# Notes what is missing, with its packages in Debian and in conda-forge.
macro(sumset_miss what debian conda)
  list(APPEND sumset_missing "${what}")
  list(APPEND sumset_missing_debian ${debian})
  list(APPEND sumset_missing_conda ${conda})
endmacro()

# Looks for modules of pkg-config, each with its least version.
macro(sumset_depend name debian conda)
  if(PKG_CONFIG_FOUND)
    pkg_check_modules(SUMSET_${name} IMPORTED_TARGET ${ARGN})
  endif()
  list(APPEND sumset_dependencies PkgConfig::SUMSET_${name})
  if(NOT SUMSET_${name}_FOUND)
    sumset_miss("${ARGN}" ${debian} ${conda})
  endif()
endmacro()

if(NOT PKG_CONFIG_FOUND)
  sumset_miss(pkg-config pkg-config pkg-config)
endif()
sumset_depend(HWLOC libhwloc-dev "libhwloc libxml2-devel" hwloc>=2.5)
sumset_depend(HIGHWAY libhwy-dev libhwy libhwy-contrib>=1.0.3 libhwy>=1.0.3)
sumset_depend(XXHASH libxxhash-dev xxhash libxxhash>=0.8)
sumset_depend(FMT libfmt-dev fmt fmt>=8)
sumset_depend(EIGEN libeigen3-dev eigen eigen3>=3.4)
sumset_depend(ZLIB zlib1g-dev zlib zlib>=1.2.9)
sumset_depend(UTF8PROC libutf8proc-dev libutf8proc libutf8proc>=2.4)
include(${CMAKE_CURRENT_LIST_DIR}/PrivateGmp.cmake)
if(SUMSET_CLI)
  find_package(CLI11 2.1 QUIET)
  if(NOT CLI11_FOUND)
    sumset_miss(CLI11>=2.1 libcli11-dev cli11)
  endif()
endif()

# All at once, since inside `pip install` each attempt takes a while.
if(sumset_missing)
  list(JOIN sumset_missing ", " what)
  list(JOIN sumset_missing_debian " " debian)
  list(JOIN sumset_missing_conda " " conda)
  message(FATAL_ERROR "sumset needs ${what}, which could not be found. Install them by one of these:\n"
                      "  sudo apt-get install ${debian}\n"
                      "  conda install -c conda-forge ${conda}\n")
endif()
