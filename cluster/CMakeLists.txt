add_library(sumset_cluster SHARED messages.cpp products.cpp shared_file.cpp)
add_library(sumset::cluster ALIAS sumset_cluster)
sumset_front(sumset_cluster)
target_link_libraries(sumset_cluster PUBLIC sumset MPI::MPI_CXX)
get_target_property(soversion sumset SOVERSION)
set_target_properties(sumset_cluster PROPERTIES EXPORT_NAME cluster VERSION ${PROJECT_VERSION} SOVERSION ${soversion}
                                                INSTALL_RPATH "$ORIGIN")
