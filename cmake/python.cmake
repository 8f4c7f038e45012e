# The package's extensions, on the stable ABI of Python 3.10: _core is the CFFI binding with the core
# linked in, and _recycler an allocator for NumPy.
find_package(Python 3.10 REQUIRED
  COMPONENTS Interpreter Development.Module NumPy ${SKBUILD_SABI_COMPONENT})

function(hdrfuse_extension name source)
  if(SKBUILD_SABI_COMPONENT)
    Python_add_library(${name} MODULE USE_SABI 3.10 ${source})
  else()
    Python_add_library(${name} MODULE ${source})
  endif()
  if(NOT WIN32)
    set_target_properties(${name} PROPERTIES SUFFIX .abi3.so)
  endif()
  install(TARGETS ${name} LIBRARY DESTINATION hdrfuse)
endfunction()

set(binding ${PROJECT_BINARY_DIR}/_core.c)
add_custom_command(
  OUTPUT ${binding}
  COMMAND Python::Interpreter ${PROJECT_SOURCE_DIR}/build_ffi.py ${binding}
  DEPENDS build_ffi.py csrc/include/hdrfuse.h)
hdrfuse_extension(_core ${binding})
target_link_libraries(_core PRIVATE hdrfuse)

hdrfuse_extension(_recycler hdrfuse/_recycler.c)
target_include_directories(_recycler SYSTEM PRIVATE ${Python_NumPy_INCLUDE_DIRS})
