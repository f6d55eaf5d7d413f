# Everything here is private to the library: a program that uses sumset needs none of these headers.
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(SUMSET_GMP REQUIRED IMPORTED_TARGET gmp)
pkg_check_modules(SUMSET_HIGHWAY REQUIRED IMPORTED_TARGET libhwy-contrib libhwy)
pkg_check_modules(SUMSET_HWLOC REQUIRED IMPORTED_TARGET hwloc>=2.5)
pkg_check_modules(SUMSET_XXHASH REQUIRED IMPORTED_TARGET libxxhash)
set(sumset_dependencies Threads::Threads PkgConfig::SUMSET_HWLOC PkgConfig::SUMSET_GMP PkgConfig::SUMSET_HIGHWAY
                        PkgConfig::SUMSET_XXHASH)
