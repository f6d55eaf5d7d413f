option(SUMSET_UNITY "Compile the files of each folder together, which takes half the time" ON)

# Nearly every file needs these, and reading them takes longer than compiling most files.
set(sumset_standard_headers <algorithm> <array> <atomic> <bit> <charconv> <chrono> <cmath> <condition_variable> <deque>
                            <functional> <map> <memory> <mutex> <numeric> <optional> <ostream> <span> <stop_token>
                            <string> <thread> <variant> <vector>)

# The files of a folder use the same headers and templates, so together they are compiled only once. Names in unnamed
# namespaces must therefore differ within a top folder. The folders named after the target stay split by subfolder: in
# a very large unit the compiler stops inlining, which their inner loops cannot afford.
function(sumset_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${SUMSET_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(REGEX MATCH "^[^/]*" top ${folder})
    if(NOT top IN_LIST ARGN)
      set(folder ${top})
    endif()
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# Under a sanitizer, optimising these sources would take several times as long as the tests spend in them.
function(sumset_sanitize_unoptimised target)
  if(SUMSET_SANITIZE AND NOT SUMSET_SANITIZE MATCHES fuzzer)
    target_compile_options(${target} PRIVATE -O0)
  endif()
endfunction()

# GCC would move small structs in vectors, and such a load has to wait until the words just stored reach the cache.
# That costs an operation on a few terms an eighth of its time. The engines' loops do need those vectors.
function(sumset_move_by_words target)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    target_compile_options(${target} PRIVATE -fno-tree-slp-vectorize)
  endif()
endfunction()

# For a front, which only hands its arguments to the library. Optimising it further costs minutes and gains nothing.
function(sumset_front target)
  sumset_target(${target})
  sumset_compile_by_folder(${target})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()

# The flags of this project's own targets. None of them reaches a program that links the library.
function(sumset_target target)
  target_compile_features(${target} PRIVATE cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF CXX_VISIBILITY_PRESET hidden
                                             VISIBILITY_INLINES_HIDDEN ON POSITION_INDEPENDENT_CODE ON)
  # The compiler fuses no multiplication with an addition, so a loop rounds alike in its copy for each instruction set.
  set(flags -Wall -Wextra -Wshadow -Wnon-virtual-dtor -ffp-contract=off -fno-semantic-interposition)
  list(APPEND flags -fno-math-errno) # nothing reads it, and setting it keeps square roots out of vectors
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    list(APPEND flags -Wno-restrict) # GCC 12 reports it falsely inside std::string
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    list(APPEND flags -Wno-subobject-linkage) # it takes the files of a unity build for headers
  endif()
  
  # Inside a project that has chosen no build type, the library would otherwise be many times slower.
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    list(APPEND flags -O3)
  endif()
  if(SUMSET_WERROR)
    list(APPEND flags -Werror)
  endif()
  if(SUMSET_SANITIZE)
    list(APPEND flags -fsanitize=${SUMSET_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
    target_link_options(${target} PRIVATE -fsanitize=${SUMSET_SANITIZE})
  endif()
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:${flags}>")
endfunction()
