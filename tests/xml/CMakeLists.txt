find_package(EXPAT REQUIRED)

xsift_test(xml SOURCES random_test.cpp tokenizer_test.cpp USES xsift_xml EXPAT::EXPAT)
