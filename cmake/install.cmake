# What `cmake --install` gives C programs: the header, the library, a CMake package and a pkg-config file.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/hdrfuse)

install(FILES csrc/include/hdrfuse.h TYPE INCLUDE)
install(TARGETS hdrfuse EXPORT hdrfuse INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT hdrfuse NAMESPACE hdrfuse:: FILE hdrfuseConfig.cmake DESTINATION ${package_dir})
write_basic_package_version_file(hdrfuseConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/hdrfuseConfigVersion.cmake DESTINATION ${package_dir})

# Paths are relative to the .pc file, so that `cmake --install --prefix` works.
file(RELATIVE_PATH headers ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(JOIN system_libraries " " system_flags)
file(WRITE ${PROJECT_BINARY_DIR}/hdrfuse.pc "\
Name: hdrfuse
Description: ${PROJECT_DESCRIPTION}
Version: ${PROJECT_VERSION}
Cflags: -I\${pcfiledir}/${headers}
Libs: -L\${pcfiledir}/.. -lhdrfuse ${system_flags}
")
install(FILES ${PROJECT_BINARY_DIR}/hdrfuse.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
