cmake_minimum_required(VERSION 3.22)
project(hdrfuse_jni C)

add_subdirectory(../../../../.. core)

add_library(hdrfuse_jni SHARED native.c objects.c)
target_compile_features(hdrfuse_jni PRIVATE c_std_11)
target_compile_options(hdrfuse_jni PRIVATE -Wall -Wextra)
target_link_libraries(hdrfuse_jni PRIVATE hdrfuse::hdrfuse)

set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(hdrfuse_jni PROPERTIES LINK_DEPENDS ${exports})
target_link_options(hdrfuse_jni PRIVATE
  LINKER:--version-script=${exports}
  LINKER:--no-undefined
  LINKER:--gc-sections
  LINKER:-z,max-page-size=16384)

# The NDK has jni.h on its search path. Elsewhere the library serves the tests on a desktop JVM.
if(NOT ANDROID)
  find_path(JNI_HEADERS jni.h HINTS $ENV{JAVA_HOME}/include NO_DEFAULT_PATH REQUIRED)
  target_include_directories(hdrfuse_jni SYSTEM PRIVATE ${JNI_HEADERS} ${JNI_HEADERS}/linux)
endif()
