xsift_layer(twig SOURCES matcher.cpp pattern.cpp tables.cpp twig.cpp USES xsift_runtime xsift_compiler xsift_xml)
