# GMP aborts when its allocator fails, and the shared library's allocator belongs to the host program. So sumset links
# a copy of the static library in which GMP's symbols and its calls to malloc are renamed. That copy allocates through
# common/numbers/gmp.cpp, and shares nothing with any other GMP in the process.
function(sumset_private_gmp archive)
  execute_process(COMMAND ${CMAKE_NM} -g --defined-only ${archive} OUTPUT_VARIABLE listing ERROR_QUIET
                  COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCHALL "__gmp[A-Za-z0-9_]*" symbols "${listing}")
  list(REMOVE_DUPLICATES symbols)
  list(TRANSFORM symbols REPLACE "^__(.+)" "__\\1 sumset_\\1")
  # The static library addresses the standard streams in a way that a shared one may not, so they are renamed too.
  foreach(symbol malloc realloc free stderr)
    list(APPEND symbols "${symbol} sumset_gmp_${symbol}")
  endforeach()
  list(JOIN symbols "\n" renames)
  set(folder ${PROJECT_BINARY_DIR}/private-gmp)
  file(CONFIGURE OUTPUT ${folder}/renames CONTENT "${renames}\n")
  add_custom_command(OUTPUT ${folder}/libgmp.a DEPENDS ${archive} ${folder}/renames COMMENT "Making a private GMP"
                     COMMAND ${CMAKE_OBJCOPY} --redefine-syms=${folder}/renames ${archive} ${folder}/libgmp.a)
  add_custom_target(sumset_gmp_archive DEPENDS ${folder}/libgmp.a)
  add_library(sumset_gmp STATIC IMPORTED GLOBAL)
  add_dependencies(sumset_gmp sumset_gmp_archive)
  set_target_properties(sumset_gmp PROPERTIES IMPORTED_LOCATION ${folder}/libgmp.a
                                              INTERFACE_INCLUDE_DIRECTORIES "${SUMSET_GMP_INCLUDE_DIRS}")
endfunction()
