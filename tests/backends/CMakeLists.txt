# One test program for each backend.
xsift_test(twig SOURCES twig_test.cpp USES xsift::xsift)
xsift_test(hlqt SOURCES hlqt_test.cpp USES xsift_harness xsift::xsift)
