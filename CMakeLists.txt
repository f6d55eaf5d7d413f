cmake_minimum_required(VERSION 3.22)
project(sumset VERSION 0.1.0 DESCRIPTION "Fast arithmetic on sparse multivariate polynomials" LANGUAGES CXX)

option(SUMSET_CLI "Build the command line" ${PROJECT_IS_TOP_LEVEL})
option(SUMSET_MPI "Build the cluster component if MPI is found" ON)
option(SUMSET_PYTHON "Build the Python module, which needs nanobind" OFF)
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
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS common/*.cpp cpu/*.cpp gpu/*.cpp dispatch/*.cpp
                                               series/*.cpp io/*.cpp)
list(FILTER core_sources EXCLUDE REGEX "emulated_stream|cuda_device|/cpu/division/")
add_library(sumset_core OBJECT ${core_sources})
sumset_target(sumset_core)
sumset_compile_by_folder(sumset_core common cpu series)
# Each of these switches an instruction set on for all that follows it.
file(GLOB kernel_sources CONFIGURE_DEPENDS cpu/dense/kernels/*.cpp cpu/gcd/*.cpp cpu/merge/occupied.cpp
                                           cpu/merge/word_runs/*.cpp common/numbers/ifma_product.cpp)
set_source_files_properties(${kernel_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_precompile_headers(sumset_core PRIVATE ${sumset_standard_headers} <fmt/core.h>)
target_include_directories(sumset_core PUBLIC include .)
target_compile_definitions(sumset_core PRIVATE SUMSET_VERSION="${PROJECT_VERSION}")
target_link_libraries(sumset_core PUBLIC ${sumset_dependencies})
include(cmake/Cuda.cmake)

# The layers that every small operation passes through, and division, which works term by term.
file(GLOB_RECURSE call_sources CONFIGURE_DEPENDS algebra/*.cpp api/*.cpp cpu/division/*.cpp)
add_library(sumset_calls OBJECT ${call_sources})
sumset_target(sumset_calls)
sumset_compile_by_folder(sumset_calls)
sumset_move_by_words(sumset_calls)
target_include_directories(sumset_calls PRIVATE $<TARGET_PROPERTY:sumset_core,INCLUDE_DIRECTORIES>)
target_compile_definitions(sumset_calls PRIVATE $<TARGET_PROPERTY:sumset_core,COMPILE_DEFINITIONS>)
target_sources(sumset_core INTERFACE $<TARGET_OBJECTS:sumset_calls>)

add_library(sumset SHARED)
add_library(sumset::sumset ALIAS sumset)
sumset_target(sumset)
target_link_libraries(sumset PRIVATE sumset_core)
# It is never unloaded, because a thread that has used it runs its code once more when it ends.
target_link_options(sumset PRIVATE LINKER:-Bsymbolic-functions LINKER:--exclude-libs,ALL LINKER:-z,nodelete)
target_compile_features(sumset PUBLIC cxx_std_20)
target_include_directories(sumset PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(sumset PROPERTIES VERSION ${PROJECT_VERSION}
                                        SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

if(SUMSET_MPI AND NOT SUMSET_SANITIZE)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
  if(MPI_CXX_FOUND)
    add_subdirectory(cluster)
  endif()
endif()

if(SUMSET_CLI)
  file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
  add_executable(sumset_cli ${cli_sources})
  sumset_front(sumset_cli)
  target_link_libraries(sumset_cli PRIVATE sumset CLI11::CLI11)
  set_target_properties(sumset_cli PROPERTIES OUTPUT_NAME sumset)
  if(TARGET sumset_cluster)
    target_link_libraries(sumset_cli PRIVATE sumset_cluster)
    target_compile_definitions(sumset_cli PRIVATE SUMSET_HAS_MPI)
  endif()
  # Reading options is not where the time goes, and optimising that header would double the build's longest step.
  set_source_files_properties(cli/arguments.cpp PROPERTIES COMPILE_OPTIONS -O0)
endif()

if(SUMSET_PYTHON)
  add_subdirectory(python)
endif()
if(NOT SKBUILD)
  include(cmake/Install.cmake)
endif()

if(SUMSET_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(SUMSET_TESTS OR SUMSET_SANITIZE MATCHES fuzzer)
  add_subdirectory(fuzz)
endif()
if(SUMSET_BENCH)
  add_subdirectory(bench)
endif()
