xsift_test(runtime SOURCES runtime_test.cpp USES xsift_runtime)
