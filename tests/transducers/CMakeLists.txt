xsift_test(network SOURCES network_test.cpp query_set_test.cpp USES xsift_transducers)
