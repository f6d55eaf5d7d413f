# These time what the command line cannot reach. The other benchmarks are Python scripts around the command line.
foreach(program planner/calibrate planner/fit planner/simulate suites/maps suites/rings suites/series)
  cmake_path(GET program FILENAME name)
  add_executable(sumset-${name} ${program}.cpp)
  sumset_target(sumset-${name})
  target_link_libraries(sumset-${name} PRIVATE sumset_core)
endforeach()

# This one needs only the public library. A copy of the core would make the folder for a GPU host a fifth larger.
add_executable(sumset-resident gpu/resident.cpp)
sumset_target(sumset-resident)
target_include_directories(sumset-resident PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(sumset-resident PRIVATE sumset PkgConfig::SUMSET_FMT)

target_link_libraries(sumset-maps PRIVATE ${CMAKE_DL_LIBS})
# Only DACE's C++ library has its compiled evaluation. CMAKE_PREFIX_PATH may say where that is installed.
find_path(SUMSET_DACE_HEADERS dace/dace.h)
find_library(SUMSET_DACE dace)
if(SUMSET_DACE_HEADERS AND SUMSET_DACE)
  target_include_directories(sumset-maps SYSTEM PRIVATE ${SUMSET_DACE_HEADERS})
  target_link_libraries(sumset-maps PRIVATE ${SUMSET_DACE})
  target_compile_definitions(sumset-maps PRIVATE SUMSET_HAS_DACE)
endif()
