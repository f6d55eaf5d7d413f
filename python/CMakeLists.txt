find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
# A wheel for Python 3.12 or later has the stable ABI, and so serves all later versions too.
if(SKBUILD_SABI_COMPONENT)
  set(abi STABLE_ABI)
endif()
add_custom_command(OUTPUT docstrings.inc DEPENDS docstrings.py sumset/_core.pyi
                   COMMAND ${Python_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/docstrings.py
                           ${CMAKE_CURRENT_SOURCE_DIR}/sumset/_core.pyi docstrings.inc)
nanobind_add_module(_core NB_SUPPRESS_WARNINGS ${abi} ${sources} ${CMAKE_CURRENT_BINARY_DIR}/docstrings.inc)
sumset_target(_core)
sumset_compile_by_folder(_core)
sumset_move_by_words(_core)
# The first defines the functions that the linker puts in place of Python's own, so the others must see only the
# declarations. The second changes with each docstring.
set_source_files_properties(src/exit.cpp src/documented.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# nanobind optimises for size, which costs an operation on a few terms a fifth of its time.
set_source_files_properties(src/operators.cpp src/algebra.cpp PROPERTIES COMPILE_OPTIONS -O2)
target_include_directories(_core PRIVATE ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(_core PRIVATE sumset)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS src/exit.cpp)
file(STRINGS src/exit.cpp wrapped REGEX "^SUMSET_WRAP")
list(TRANSFORM wrapped REPLACE "^[^,]*, ([A-Za-z_]+),.*" "LINKER:--wrap=\\1")
target_link_options(_core PRIVATE ${wrapped})

if(SKBUILD)
  # The package holds the library once, as a wheel cannot hold links, and the command beside it.
  set_property(TARGET sumset PROPERTY VERSION)
  set_property(TARGET sumset PROPERTY SOVERSION)
  set_property(TARGET _core sumset_cli APPEND PROPERTY INSTALL_RPATH "$ORIGIN")
  install(TARGETS _core sumset sumset_cli DESTINATION sumset)
  install(FILES ${sumset_shared_gmp} DESTINATION sumset)
  if(SUMSET_LICENCES)
    install(DIRECTORY ${SUMSET_LICENCES}/ DESTINATION ${SKBUILD_METADATA_DIR}/licenses/third-party)
  endif()
else()
  # With this folder of the build on PYTHONPATH, the package can be imported without installing it.
  set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY sumset)
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/sumset)
  file(GLOB modules CONFIGURE_DEPENDS sumset/*.py sumset/*.pyi sumset/py.typed)
  foreach(module ${modules})
    configure_file(${module} ${CMAKE_CURRENT_BINARY_DIR}/sumset/ COPYONLY)
  endforeach()
endif()
