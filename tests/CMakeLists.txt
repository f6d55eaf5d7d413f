find_package(GTest REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)
pkg_check_modules(SUMSET_GMPXX REQUIRED IMPORTED_TARGET gmpxx)
find_library(SUMSET_FLINT flint REQUIRED)

if(CMAKE_CROSSCOMPILING_EMULATOR)
  add_compile_definitions(SUMSET_UNDER_EMULATOR)
endif()

file(GLOB test_sources CONFIGURE_DEPENDS */*.cpp)
list(FILTER test_sources EXCLUDE REGEX "/(allocation|cluster)/[^/]*$") # programs of their own
add_executable(sumset_tests ${test_sources})
sumset_target(sumset_tests)
target_link_libraries(sumset_tests PRIVATE sumset_core GTest::gtest_main PkgConfig::SUMSET_GMPXX ${SUMSET_FLINT})
if(TARGET sumset_cuda)
  target_compile_definitions(sumset_tests PRIVATE SUMSET_HAS_CUDA)
  target_include_directories(sumset_tests SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
endif()
# The tests' own code is not what takes the time, but compiling it is.
target_compile_options(sumset_tests PRIVATE -O0 -g1)
target_compile_definitions(sumset_tests PRIVATE SUMSET_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")
target_precompile_headers(sumset_tests PRIVATE <gtest/gtest.h> <gmpxx.h> <random> <sumset/sumset.hpp>)
set_target_properties(sumset_tests PROPERTIES UNITY_BUILD ${SUMSET_UNITY} UNITY_BUILD_BATCH_SIZE 6)
set_source_files_properties(support/flint.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON) # FLINT defines common words
set_source_files_properties(series/generic_code_test.cpp fronts/values_test.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# One entry for each suite. A process for each test would mostly measure starting it.
foreach(source ${test_sources})
  file(STRINGS ${source} tests REGEX "^TEST(_P|_F)?\\(")
  list(FILTER tests EXCLUDE REGEX "_(cuda|isa)\\)")
  list(TRANSFORM tests REPLACE "^TEST(_P|_F)?\\(([A-Za-z]+),.*" "\\2")
  list(APPEND suites ${tests})
endforeach()
list(FILTER suites INCLUDE REGEX "^[A-Za-z]+$") # a semicolon in a line has split it
list(REMOVE_DUPLICATES suites)
foreach(suite ${suites})
  add_test(NAME ${suite} COMMAND sumset_tests --gtest_brief=1 --gtest_filter=${suite}.*:*/${suite}.*-*_cuda:*_isa)
endforeach()
# The longest go first, so that no core is left with one of them at the end.
set_tests_properties(Engines Divisions Safety GpuBatches Gpus Jets PROPERTIES COST 100)

# These cases run only where there is a device, and are reported as skipped elsewhere.
add_test(NAME Cuda COMMAND sumset_tests --gtest_brief=1 --gtest_filter=*_cuda)
set_tests_properties(Cuda PROPERTIES SKIP_REGULAR_EXPRESSION "PASSED  . 0 tests")

# The cases whose names end like this run once under each cap on the instruction set.
foreach(isa scalar avx2 avx512)
  add_test(NAME ${isa} COMMAND sumset_tests --gtest_brief=1 --gtest_filter=*_isa)
  set_tests_properties(${isa} PROPERTIES ENVIRONMENT SUMSET_ISA=${isa} LABELS isa)
endforeach()

if(NOT SUMSET_SANITIZE)
  add_executable(sumset_allocation_tests allocation/allocation_test.cpp)
  sumset_target(sumset_allocation_tests)
  target_compile_options(sumset_allocation_tests PRIVATE -O0)
  target_link_libraries(sumset_allocation_tests PRIVATE sumset_core GTest::gtest_main)
  target_link_options(sumset_allocation_tests PRIVATE LINKER:--wrap=malloc,--wrap=realloc)
  add_test(NAME Allocation COMMAND sumset_allocation_tests --gtest_brief=1)
endif()

# These scripts start the built programs themselves, which the host of a cross build cannot run.
if(SUMSET_CLI AND NOT SUMSET_SANITIZE AND NOT CMAKE_CROSSCOMPILING)
  set(scripts fronts/cli fronts/gpu layers fronts/package)
  if(TARGET sumset_cluster)
    list(APPEND scripts fronts/cluster)
    add_executable(sumset_cluster_misuse cluster/misuse.cpp)
    sumset_target(sumset_cluster_misuse)
    target_compile_options(sumset_cluster_misuse PRIVATE -O0)
    target_link_libraries(sumset_cluster_misuse PRIVATE sumset_cluster)
  endif()
  foreach(script ${scripts})
    cmake_path(GET script FILENAME name)
    add_test(NAME ${name} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/${script}_test.py)
    set_tests_properties(${name} PROPERTIES ENVIRONMENT SUMSET_BUILD=${PROJECT_BINARY_DIR})
  endforeach()
endif()

if(SUMSET_PYTHON)
  get_directory_property(interpreter DIRECTORY ../python DEFINITION Python_EXECUTABLE)
  foreach(script python hosts series batches algebra methods factor matrices maps habits)
    add_test(NAME ${script} COMMAND ${interpreter} -B ${CMAKE_CURRENT_SOURCE_DIR}/fronts/${script}_test.py)
    set_tests_properties(${script} PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python)
  endforeach()
endif()

get_directory_property(all_tests TESTS)
set_property(TEST ${all_tests} APPEND PROPERTY ENVIRONMENT SUMSET_ASSERTIONS=1)
