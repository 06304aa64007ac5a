# One test program for each backend.
xsift_test(twig SOURCES twig_test.cpp USES xsift::xsift)
