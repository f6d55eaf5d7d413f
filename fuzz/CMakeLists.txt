# Without libFuzzer the target is only compiled, which keeps it in step with the library.
if(SUMSET_SANITIZE MATCHES fuzzer)
  add_executable(sumset_fuzz readers.cpp)
  target_link_options(sumset_fuzz PRIVATE -fsanitize=fuzzer)
else()
  add_library(sumset_fuzz OBJECT readers.cpp)
endif()
sumset_target(sumset_fuzz)
target_link_libraries(sumset_fuzz PRIVATE sumset_core)
