find_package(Boost 1.81 REQUIRED)
find_package(FastFloat REQUIRED)

xsift_layer(parser
  SOURCES parse.cpp grammar_builder.cpp grammar_markup.cpp grammar_rpeq.cpp grammar_text.cpp grammar_xpath.cpp)
target_link_libraries(xsift_parser PRIVATE Boost::headers FastFloat::fast_float)

find_package(PkgConfig REQUIRED)
pkg_check_modules(RE2 REQUIRED IMPORTED_TARGET GLOBAL re2)

xsift_layer(compiler
  SOURCES analysis.cpp compile.cpp expr.cpp extent.cpp flwr.cpp footprint.cpp graph.cpp joins.cpp node_test.cpp
          pattern.cpp plan.cpp resolve.cpp resolve_flwr.cpp shapes.cpp sharing.cpp signatures.cpp simplify.cpp
          subscription.cpp term_types.cpp terms.cpp translate_path.cpp translate_projection.cpp
          translate_qualifier.cpp translate_set.cpp translate_value.cpp
  USES xsift_parser)
target_link_libraries(xsift_compiler PRIVATE Boost::headers PkgConfig::RE2)
