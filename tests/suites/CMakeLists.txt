xsift_test(layers SOURCES jaxen_test.cpp xpathmark_test.cpp USES xsift_harness_product)
