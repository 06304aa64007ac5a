find_package(EXPAT REQUIRED)
find_package(hwy REQUIRED)
find_package(pugixml REQUIRED)

add_custom_target(bench_programs)

# bench_program(NAME [library...]): programs/NAME.cpp, as bench_NAME.
function(bench_program name)
  add_executable(bench_${name} programs/${name}.cpp)
  xsift_configure(bench_${name})
  set_target_properties(bench_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_link_libraries(bench_${name} PRIVATE ${ARGN})
  add_dependencies(bench_programs bench_${name})
endfunction()

bench_program(measure)
bench_program(expat EXPAT::EXPAT)
bench_program(pugixml pugixml::pugixml)
bench_program(scan hwy::hwy)
bench_program(subscriptions xsift::xsift pugixml::pugixml)
bench_program(tokenizer xsift_xml xsift_input)

if(XSIFT_BUILD_TESTS)
  xsift_pytest(bench tests XSIFT_BENCH_PROGRAMS=$<TARGET_FILE_DIR:bench_measure>)
endif()
