xsift_test(layers SOURCES hlqt_test.cpp twig_test.cpp USES xsift_harness xsift::xsift)
