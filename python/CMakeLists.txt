find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
nanobind_add_module(_core NB_SUPPRESS_WARNINGS ${sources})
sumset_target(_core)
sumset_compile_by_folder(_core)
sumset_move_by_words(_core)
# It defines the functions that the linker puts in place of Python's own, so the others must see only the declarations.
set_source_files_properties(src/exit.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# nanobind optimises for size, which costs an operation on a few terms a fifth of its time.
set_source_files_properties(src/operators.cpp src/algebra.cpp PROPERTIES COMPILE_OPTIONS -O2)
target_include_directories(_core PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(_core PRIVATE sumset)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS src/exit.cpp)
file(STRINGS src/exit.cpp wrapped REGEX "^SUMSET_WRAP")
list(TRANSFORM wrapped REPLACE "^[^,]*, ([A-Za-z_]+),.*" "LINKER:--wrap=\\1")
target_link_options(_core PRIVATE ${wrapped})

if(SKBUILD)
  # The package holds the library once, as a wheel cannot hold links, and the command beside it.
  set_property(TARGET sumset PROPERTY VERSION)
  set_property(TARGET sumset PROPERTY SOVERSION)
  set_target_properties(_core sumset_cli PROPERTIES INSTALL_RPATH "$ORIGIN")
  install(TARGETS _core sumset sumset_cli DESTINATION sumset)
else()
  # With this folder of the build on PYTHONPATH, the package can be imported without installing it.
  set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY sumset)
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/sumset)
  file(GLOB modules CONFIGURE_DEPENDS sumset/*.py)
  foreach(module ${modules})
    configure_file(${module} ${CMAKE_CURRENT_BINARY_DIR}/sumset/ COPYONLY)
  endforeach()
endif()
