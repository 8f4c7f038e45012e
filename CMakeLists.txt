# The one description of the core: for the Python wheel, for C programs and for the Android NDK.
cmake_minimum_required(VERSION 3.22)

file(STRINGS csrc/include/hdrfuse.h version_lines REGEX "define HDRFUSE_VERSION_")
string(REGEX MATCHALL "[0-9]+" version "${version_lines}")
list(JOIN version . version)
project(hdrfuse VERSION ${version} LANGUAGES C
        DESCRIPTION "Exposure selection, alignment and fusion")

set(HDRFUSE_FFT builtin CACHE STRING "The solver's transform: builtin or pocketfft")
set(HDRFUSE_POCKETFFT_DIR ${PROJECT_SOURCE_DIR}/third_party/pocketfft CACHE PATH
    "Where tools/vendor_pocketfft.py put pocketfft.c and pocketfft.h")
option(HDRFUSE_PYTHON "Build the Python extension" OFF)
option(HDRFUSE_TESTS "Build the C tests" OFF)
option(HDRFUSE_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
if(CMAKE_C_COMPILER_ID STREQUAL MSVC)
  message(FATAL_ERROR "The kernels use operators on vectors, which need GCC or Clang")
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

function(hdrfuse_configure target)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/csrc/include)
  target_compile_definitions(${target} PRIVATE ${level_definitions})
  target_compile_options(${target} PRIVATE
    -iquote${PROJECT_SOURCE_DIR}/csrc -fno-math-errno -fno-trapping-math
    -Wall -Wextra -Wpedantic -Wshadow -Wvla -Wno-unused-parameter -Wno-missing-field-initializers
    $<$<NOT:$<CONFIG:Debug>>:-O3> $<$<BOOL:${HDRFUSE_WERROR}>:-Werror>)
endfunction()

include(cmake/kernels.cmake)

file(GLOB_RECURSE stages CONFIGURE_DEPENDS csrc/*.c)
list(FILTER stages EXCLUDE REGEX "/csrc/(kernels|solve/fft)/[^/]*$")
add_library(hdrfuse ${stages} ${kernel_objects})
add_library(hdrfuse::hdrfuse ALIAS hdrfuse)
hdrfuse_configure(hdrfuse)
target_include_directories(hdrfuse INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/csrc/include>)
set_target_properties(hdrfuse PROPERTIES
  DEFINE_SYMBOL HDRFUSE_BUILDING_SHARED
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

if(NOT WIN32)
  set(system_libraries -lm -pthread)
  target_link_libraries(hdrfuse PRIVATE ${system_libraries})
endif()

if(HDRFUSE_FFT STREQUAL builtin)
  target_sources(hdrfuse PRIVATE csrc/solve/fft/builtin.c)
elseif(HDRFUSE_FFT STREQUAL pocketfft)
  if(NOT EXISTS ${HDRFUSE_POCKETFFT_DIR}/pocketfft.c)
    message(FATAL_ERROR "No pocketfft.c in ${HDRFUSE_POCKETFFT_DIR}: run tools/vendor_pocketfft.py")
  endif()
  target_sources(hdrfuse PRIVATE csrc/solve/fft/pocket.c ${HDRFUSE_POCKETFFT_DIR}/pocketfft.c)
  set_source_files_properties(${HDRFUSE_POCKETFFT_DIR}/pocketfft.c PROPERTIES COMPILE_OPTIONS -w)
  target_include_directories(hdrfuse SYSTEM PRIVATE ${HDRFUSE_POCKETFFT_DIR})
else()
  message(FATAL_ERROR "HDRFUSE_FFT must be builtin or pocketfft, not ${HDRFUSE_FFT}")
endif()

if(HDRFUSE_PYTHON OR SKBUILD)
  include(cmake/python.cmake)
elseif(PROJECT_IS_TOP_LEVEL)
  include(cmake/install.cmake)
endif()

if(HDRFUSE_TESTS)
  enable_testing()
  add_subdirectory(tests/c)
endif()
