# Each test_*.c is a program of its own, and may use the core's internal headers.
file(GLOB tests CONFIGURE_DEPENDS test_*.c)
foreach(source IN LISTS tests)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source} harness.c)
  hdrfuse_configure(${name})
  target_link_libraries(${name} PRIVATE hdrfuse ${system_libraries})
  add_test(NAME ${name} COMMAND ${name})
endforeach()
