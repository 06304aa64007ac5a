find_package(EXPAT REQUIRED)

xsift_test(xml SOURCES random_test.cpp tokenizer_test.cpp USES xsift_xml EXPAT::EXPAT)

find_package(LibArchive REQUIRED)
target_sources(xml_test PRIVATE conformance_test.cpp dtd_test.cpp encoding_test.cpp)
target_link_libraries(xml_test PRIVATE LibArchive::LibArchive)

find_package(BZip2 REQUIRED)
xsift_test(pipeline SOURCES pipeline_test.cpp USES xsift_source PkgConfig::XSIFT_CODECS BZip2::BZip2)
