find_package(GTest REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)
pkg_check_modules(SUMSET_GMPXX REQUIRED IMPORTED_TARGET gmpxx)
find_library(SUMSET_FLINT flint REQUIRED)

file(GLOB test_sources CONFIGURE_DEPENDS *.cpp support/*.cpp)
add_executable(sumset_tests ${test_sources})
sumset_target(sumset_tests)
target_link_libraries(sumset_tests PRIVATE sumset_core GTest::gtest_main PkgConfig::SUMSET_GMPXX ${SUMSET_FLINT})
# The tests' own code is not what takes the time, but compiling it is.
target_compile_options(sumset_tests PRIVATE -O0 -g1)
target_precompile_headers(sumset_tests PRIVATE <gtest/gtest.h> <gmpxx.h> <random> <sumset/sumset.hpp>)

# One entry for each suite. A process for each test would mostly measure starting it.
foreach(source ${test_sources})
  file(STRINGS ${source} tests REGEX "^TEST(_P|_F)?\\(")
  list(TRANSFORM tests REPLACE "^TEST(_P|_F)?\\(([A-Za-z]+),.*" "\\2")
  list(APPEND suites ${tests})
endforeach()
list(REMOVE_DUPLICATES suites)
foreach(suite ${suites})
  add_test(NAME ${suite} COMMAND sumset_tests --gtest_brief=1 --gtest_filter=${suite}.*:*/${suite}.*-*_cuda)
endforeach()

# These cases run only where there is a device, and are reported as skipped elsewhere.
add_test(NAME Cuda COMMAND sumset_tests --gtest_brief=1 --gtest_filter=*_cuda)
set_tests_properties(Cuda PROPERTIES SKIP_REGULAR_EXPRESSION "PASSED  . 0 tests")

foreach(isa scalar avx2)
  add_test(NAME Isa.${isa} COMMAND sumset_tests --gtest_brief=1 --gtest_filter=Isa.*:KeySort.*)
  set_tests_properties(Isa.${isa} PROPERTIES ENVIRONMENT SUMSET_ISA=${isa})
endforeach()

if(SUMSET_CLI AND NOT SUMSET_SANITIZE)
  foreach(script cli package)
    add_test(NAME ${script} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/${script}_test.py)
    set_tests_properties(${script} PROPERTIES ENVIRONMENT SUMSET_BUILD=${PROJECT_BINARY_DIR})
  endforeach()
endif()
