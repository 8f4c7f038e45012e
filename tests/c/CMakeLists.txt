# Each test_*.c is a program of its own, and may use the core's internal headers.
option(HDRFUSE_FUZZ "Also build the libFuzzer target, with Clang" OFF)
set(HDRFUSE_TEST_THINNING 1 CACHE STRING "Run one in so many cases of the long tests, for emulators")
add_compile_definitions(THINNING=${HDRFUSE_TEST_THINNING})

add_library(harness STATIC harness.c exercise.c)
hdrfuse_configure(harness)
target_link_libraries(harness PUBLIC hdrfuse ${system_libraries})

file(GLOB tests CONFIGURE_DEPENDS test_*.c)
foreach(source IN LISTS tests)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  hdrfuse_configure(${name})
  target_link_libraries(${name} PRIVATE harness)
  add_test(NAME ${name} COMMAND ${name})
endforeach()

target_link_options(test_resources PRIVATE
  LINKER:--wrap=malloc,--wrap=calloc,--wrap=free,--wrap=pthread_create)
target_compile_options(test_resources PRIVATE -fno-builtin)

if(HDRFUSE_FUZZ)
  add_executable(fuzz fuzz.c)
  hdrfuse_configure(fuzz)
  target_link_libraries(fuzz PRIVATE harness -fsanitize=fuzzer)
endif()
