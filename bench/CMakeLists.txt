# These time what the command line cannot reach. The other benchmarks are Python scripts around the command line.
foreach(name rings simulate series)
  add_executable(sumset-${name} ${name}.cpp)
  sumset_target(sumset-${name})
  target_link_libraries(sumset-${name} PRIVATE sumset_core)
endforeach()
