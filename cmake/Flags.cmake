# The flags of this project's own targets. None of them reaches a program that links the library.
function(sumset_target target)
  target_compile_features(${target} PRIVATE cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF CXX_VISIBILITY_PRESET hidden
                                             VISIBILITY_INLINES_HIDDEN ON POSITION_INDEPENDENT_CODE ON)
  # Without fused multiply-adds, doubles round alike on every instruction set.
  set(flags -Wall -Wextra -Wshadow -Wnon-virtual-dtor -ffp-contract=off -fno-semantic-interposition)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    list(APPEND flags -Wno-restrict) # GCC 12 reports it falsely inside std::string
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
