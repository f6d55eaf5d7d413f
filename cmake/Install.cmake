include(CMakePackageConfigHelpers)
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/sumset)

install(TARGETS sumset EXPORT sumset)
install(DIRECTORY include/sumset TYPE INCLUDE)
install(EXPORT sumset NAMESPACE sumset:: FILE sumsetConfig.cmake DESTINATION ${config_dir})
write_basic_package_version_file(sumsetConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/sumsetConfigVersion.cmake DESTINATION ${config_dir})

if(SUMSET_CLI)
  file(RELATIVE_PATH to_library ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(sumset_cli PROPERTIES INSTALL_RPATH "$ORIGIN/${to_library}")
  install(TARGETS sumset_cli)
endif()
