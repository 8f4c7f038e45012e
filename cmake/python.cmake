# hdrfuse._core: the CFFI extension, on the stable ABI of Python 3.10, with the core linked in.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})

set(binding ${PROJECT_BINARY_DIR}/_core.c)
add_custom_command(
  OUTPUT ${binding}
  COMMAND Python::Interpreter ${PROJECT_SOURCE_DIR}/build_ffi.py ${binding}
  DEPENDS build_ffi.py csrc/include/hdrfuse.h)

if(SKBUILD_SABI_COMPONENT)
  Python_add_library(_core MODULE USE_SABI 3.10 ${binding})
else()
  Python_add_library(_core MODULE ${binding})
endif()
if(NOT WIN32)
  set_target_properties(_core PROPERTIES SUFFIX .abi3.so)
endif()
target_link_libraries(_core PRIVATE hdrfuse)
install(TARGETS _core LIBRARY DESTINATION hdrfuse)
