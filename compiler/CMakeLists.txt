find_package(Boost 1.81 REQUIRED)
find_package(FastFloat REQUIRED)

xsift_layer(parser
  SOURCES parse.cpp grammar_builder.cpp grammar_rpeq.cpp grammar_text.cpp grammar_xpath.cpp)
target_link_libraries(xsift_parser PRIVATE Boost::headers FastFloat::fast_float)
