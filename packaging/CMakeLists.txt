# What `cmake --install` and CPack lay down. The components are Debian's two packages.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# The man page and the completions are made from the command's table of options.
add_executable(xsift_write_pages write_pages.cpp)
xsift_configure(xsift_write_pages)
target_link_libraries(xsift_write_pages PRIVATE xsift_commands)
set(pages xsift.1 xsift.bash xsift.zsh)
foreach(page IN LISTS pages)
  add_custom_command(OUTPUT ${page} COMMAND xsift_write_pages ${CMAKE_CURRENT_SOURCE_DIR}/${page}.in ${page}
                     DEPENDS xsift_write_pages ${page}.in VERBATIM)
endforeach()
add_custom_target(xsift_pages DEPENDS ${pages})
add_dependencies(xsift_cli xsift_pages)

set(built ${CMAKE_CURRENT_BINARY_DIR})
install(TARGETS xsift_cli COMPONENT command)
install(FILES ${built}/xsift.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT command)
install(FILES ${built}/xsift.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME xsift
        COMPONENT command)
# Debian's zsh looks in vendor-completions under /usr, and every zsh in site-functions under /usr/local.
install(FILES ${built}/xsift.zsh DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions RENAME _xsift
        COMPONENT command)
install(FILES ${built}/xsift.zsh DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions RENAME _xsift
        COMPONENT command)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/xsift COMPONENT command)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/xsift RENAME copyright
        COMPONENT command)

# What the archive needs when it is linked. libarchive, libnats and libsqlite3 are loaded on demand.
set(modules "re2 libisal liblzma libzstd")
set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/xsift)
install(TARGETS xsift EXPORT xsift COMPONENT library INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/xsift TYPE INCLUDE COMPONENT library)
install(EXPORT xsift NAMESPACE xsift:: FILE xsift-targets.cmake DESTINATION ${cmake_folder} COMPONENT library)
configure_file(xsift-config.cmake.in xsift-config.cmake @ONLY)
write_basic_package_version_file(xsift-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/xsift-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/xsift-config-version.cmake
        DESTINATION ${cmake_folder} COMPONENT library)

# The prefix is found from the file's own place, so that `cmake --install --prefix` needs no new build.
file(RELATIVE_PATH pkgconfig_to_headers ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(xsift.pc.in xsift.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/xsift.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig COMPONENT library)

set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_PACKAGE_NAME xsift)
set(CPACK_PACKAGE_VERSION ${PROJECT_VERSION})
set(CPACK_PACKAGE_CONTACT "The xsift authors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY ${PROJECT_DESCRIPTION})
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_OUTPUT_CONFIG_FILE ${PROJECT_BINARY_DIR}/CPackConfig.cmake)
set(CPACK_COMPONENTS_ALL command library)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)

set(CPACK_DEBIAN_COMMAND_PACKAGE_NAME xsift)
set(CPACK_DEBIAN_COMMAND_PACKAGE_SECTION text)
set(CPACK_DEBIAN_COMMAND_DESCRIPTION "Answers XPath queries in one pass over files, pipes and archives.")
set(CPACK_DEBIAN_COMMAND_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_COMMAND_PACKAGE_DEPENDS "libarchive13, libsqlite3-0")
if(XSIFT_NATS)
  file(STRINGS ${XSIFT_NATS_INCLUDE_DIR}/nats/version.h numbers REGEX "define NATS_VERSION_M(AJ|IN)OR")
  string(REGEX MATCHALL "[0-9]+" numbers "${numbers}")
  list(JOIN numbers "." nats_version)
  string(APPEND CPACK_DEBIAN_COMMAND_PACKAGE_DEPENDS ", libnats${nats_version}")
  set(CPACK_DEBIAN_COMMAND_PACKAGE_SUGGESTS nats-server)
endif()

set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libxsift-dev)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION "The static library and the headers, for C++20.")
set(CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS
    "xsift (= ${PROJECT_VERSION}), pkg-config, libbz2-dev, libisal-dev, liblzma-dev, libre2-dev, libzstd-dev")
include(CPack)
