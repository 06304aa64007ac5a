find_package(LibXml2 REQUIRED)

# With XSIFT_LIBFUZZER a target is a libFuzzer program. Otherwise it is a test that replays its seeds.
function(xsift_fuzz_target name)
  add_executable(fuzz_${name} ${name}.cpp)
  xsift_configure(fuzz_${name})
  target_link_libraries(fuzz_${name} PRIVATE ${ARGN})
  if(XSIFT_LIBFUZZER)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    target_link_libraries(fuzz_${name} PRIVATE fuzz_replay)
    add_test(NAME Fuzz.${name} COMMAND fuzz_${name} ${CMAKE_CURRENT_SOURCE_DIR}/seeds/${name} 3000)
  endif()
endfunction()

if(NOT XSIFT_LIBFUZZER)
  add_library(fuzz_replay OBJECT replay.cpp)
  xsift_configure(fuzz_replay)
endif()

xsift_fuzz_target(query xsift::xsift)
xsift_fuzz_target(tokenizer xsift_xml LibXml2::LibXml2)
xsift_fuzz_target(dtd xsift_xml LibXml2::LibXml2)
