xsift_test(network SOURCES network_test.cpp USES xsift_transducers)
