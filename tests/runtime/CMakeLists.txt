xsift_test(layers SOURCES runtime_test.cpp USES xsift_runtime)
