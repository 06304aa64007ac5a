xsift_test(layers SOURCES network_test.cpp query_set_test.cpp tokens_test.cpp USES xsift_transducers)
