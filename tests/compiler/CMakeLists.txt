xsift_test(parse SOURCES parse_test.cpp USES xsift_parser)
