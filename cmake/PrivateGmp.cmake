# GMP aborts when its allocator fails, and the system library's allocator belongs to the host program. So sumset links a
# copy of GMP in which all symbols are renamed. That copy allocates through common/numbers/gmp.cpp, and shares nothing
# with any other GMP in the process. It is made from the static library, or where there is none from the shared one.
if(PKG_CONFIG_FOUND)
  pkg_check_modules(SUMSET_GMP gmp>=6.2)
endif()
if(NOT SUMSET_GMP_FOUND)
  sumset_miss(gmp>=6.2 libgmp-dev gmp)
  return()
endif()

# Writes the file of old and new names. `listing` is the option with which nm lists the library's symbols.
function(sumset_write_renames file library listing)
  execute_process(COMMAND ${CMAKE_NM} ${listing} --defined-only ${library} OUTPUT_VARIABLE listed ERROR_QUIET
                  COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCHALL "__gmp[A-Za-z0-9_]*" symbols "${listed}")
  list(REMOVE_DUPLICATES symbols)
  list(TRANSFORM symbols REPLACE "^__(.+)" "__\\1 sumset_\\1")
  list(JOIN symbols "\n" renames)
  file(CONFIGURE OUTPUT ${file} CONTENT "${renames}\n")
endfunction()

set(folder ${PROJECT_BINARY_DIR}/private-gmp)
# Only the library beside that header will do, since another may be of another version.
find_library(SUMSET_GMP_LIBRARY NAMES libgmp.a gmp PATHS ${SUMSET_GMP_LIBDIR} NO_DEFAULT_PATH REQUIRED)
if(SUMSET_GMP_LIBRARY MATCHES "\\.a$")
  set(copy ${folder}/libgmp.a)
  sumset_write_renames(${folder}/renames ${SUMSET_GMP_LIBRARY} -g)
  # The static library addresses standard error in a way that a shared one may not, so that is renamed too.
  set(rename ${CMAKE_OBJCOPY} --redefine-syms=${folder}/renames --redefine-sym stderr=sumset_gmp_stderr
             ${SUMSET_GMP_LIBRARY} ${copy})
  add_library(sumset_gmp STATIC IMPORTED GLOBAL)
else()
  find_program(SUMSET_PATCHELF patchelf)
  if(SUMSET_PATCHELF)
    execute_process(COMMAND ${SUMSET_PATCHELF} --help ERROR_VARIABLE usage OUTPUT_VARIABLE usage)
  endif()
  if(NOT SUMSET_PATCHELF OR NOT usage MATCHES rename-dynamic-symbols)
    unset(SUMSET_PATCHELF CACHE)
    sumset_miss("patchelf>=0.18 (as GMP has no static library here)" patchelf "'patchelf>=0.18'")
    return()
  endif()
  set(copy ${folder}/libsumset_gmp.so)
  set(sumset_shared_gmp ${copy}) # it is installed beside the library
  sumset_write_renames(${folder}/renames ${SUMSET_GMP_LIBRARY} -D)
  set(rename ${SUMSET_PATCHELF} --rename-dynamic-symbols ${folder}/renames --output ${copy} ${SUMSET_GMP_LIBRARY}
             COMMAND ${SUMSET_PATCHELF} --set-soname libsumset_gmp.so ${copy})
  add_library(sumset_gmp SHARED IMPORTED GLOBAL)
  set_target_properties(sumset_gmp PROPERTIES IMPORTED_SONAME libsumset_gmp.so)
endif()
add_custom_command(OUTPUT ${copy} DEPENDS ${SUMSET_GMP_LIBRARY} ${folder}/renames COMMENT "Making a private GMP"
                   COMMAND ${rename})
add_custom_target(sumset_gmp_copy DEPENDS ${copy})
add_dependencies(sumset_gmp sumset_gmp_copy)
set_target_properties(sumset_gmp PROPERTIES IMPORTED_LOCATION ${copy}
                                            INTERFACE_INCLUDE_DIRECTORIES "${SUMSET_GMP_INCLUDE_DIRS}")
list(APPEND sumset_dependencies sumset_gmp)
