cmake_minimum_required(VERSION 3.22)
project(sumset VERSION 0.1.0 DESCRIPTION "Fast arithmetic on sparse multivariate polynomials" LANGUAGES CXX)

option(SUMSET_CLI "Build the command line" ${PROJECT_IS_TOP_LEVEL})
option(SUMSET_TESTS "Build the tests, which need GoogleTest and FLINT" OFF)
option(SUMSET_BENCH "Build the benchmarks, which need FLINT" OFF)
option(SUMSET_WERROR "Treat warnings as errors" OFF)
set(SUMSET_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Flags.cmake)

# Tests link these objects directly, because the library hides everything but its public interface.
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS common/*.cpp cpu/*.cpp gpu/*.cpp dispatch/*.cpp series/*.cpp)
list(FILTER core_sources EXCLUDE REGEX emulated_stream)
add_library(sumset_core OBJECT ${core_sources})
sumset_target(sumset_core)
target_include_directories(sumset_core PUBLIC include .)
target_compile_definitions(sumset_core PRIVATE SUMSET_VERSION="${PROJECT_VERSION}")
target_link_libraries(sumset_core PUBLIC ${sumset_dependencies})
include(cmake/Cuda.cmake)

add_library(sumset SHARED)
add_library(sumset::sumset ALIAS sumset)
sumset_target(sumset)
target_link_libraries(sumset PRIVATE sumset_core)
target_link_options(sumset PRIVATE LINKER:-Bsymbolic-functions LINKER:--exclude-libs,ALL)
target_compile_features(sumset PUBLIC cxx_std_20)
target_include_directories(sumset PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(sumset PROPERTIES VERSION ${PROJECT_VERSION}
                                        SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

if(SUMSET_CLI)
  find_package(CLI11 2 REQUIRED)
  file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
  add_executable(sumset_cli ${cli_sources})
  sumset_target(sumset_cli)
  target_include_directories(sumset_cli PRIVATE .)
  target_link_libraries(sumset_cli PRIVATE sumset CLI11::CLI11)
  set_target_properties(sumset_cli PROPERTIES OUTPUT_NAME sumset)
  # Reading options is not where the time goes, and optimising that header would double the build's longest step.
  set_source_files_properties(cli/arguments.cpp PROPERTIES COMPILE_OPTIONS -O0)
endif()

include(cmake/Install.cmake)

if(SUMSET_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(SUMSET_BENCH)
  add_subdirectory(bench)
endif()
