# What a build under AddressSanitizer needs from each compiler. The sanitizers themselves are named by the preset.
# XSIFT_ASAN_RUNTIME is the shared library that an uninstrumented program, such as Python, has to preload.
if(NOT PROJECT_IS_TOP_LEVEL OR NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize=address")
  return()
endif()

function(xsift_find_compiler_library variable name)
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=${name} OUTPUT_VARIABLE path
                  OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  set(${variable} ${path} PARENT_SCOPE)
endfunction()

if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  xsift_find_compiler_library(XSIFT_ASAN_RUNTIME libclang_rt.asan-${CMAKE_SYSTEM_PROCESSOR}.so)
  cmake_path(GET XSIFT_ASAN_RUNTIME PARENT_PATH runtime_folder)
  # Clang's static runtime would clash with the preloaded one, and with the tests that replace operator new.
  add_link_options(-shared-libasan LINKER:-rpath,${runtime_folder})
  # As in GCC, frames stay on the real stack. Moving them to the heap slows every call.
  add_compile_options(-fsanitize-address-use-after-return=never)
  # ASan finds the same overruns as this check, which costs about a tenth of the time to compile.
  add_compile_options(-fno-sanitize=object-size)
else()
  xsift_find_compiler_library(XSIFT_ASAN_RUNTIME libasan.so)
  # GCC takes the sanitizers' own checks for reads of uninitialised values.
  add_compile_options(-Wno-maybe-uninitialized)
endif()
