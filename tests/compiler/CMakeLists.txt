xsift_test(layers SOURCES parse_test.cpp USES xsift_compiler)
