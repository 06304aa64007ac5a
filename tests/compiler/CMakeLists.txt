xsift_test(layers SOURCES parse_test.cpp parse_xquery_test.cpp USES xsift_compiler)
