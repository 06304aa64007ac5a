find_package(FastFloat REQUIRED)

xsift_layer(runtime
  SOURCES accumulator.cpp budget.cpp byte_store.cpp candidates.cpp compare.cpp element_builder.cpp expression.cpp
          formulas.cpp functions.cpp labels.cpp near_misses.cpp number.cpp pulse.cpp results.cpp rules.cpp
          strings.cpp tallies.cpp tidier.cpp tree.cpp tree_axes.cpp tree_flwr.cpp tree_paths.cpp tree_values.cpp
          value.cpp value_reader.cpp yields.cpp
  USES xsift_xml xsift_compiler)
target_link_libraries(xsift_runtime PRIVATE FastFloat::fast_float PkgConfig::RE2)
xsift_inline_more(xsift_runtime)
