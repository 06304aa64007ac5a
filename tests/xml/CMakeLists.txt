xsift_test(layers SOURCES charset_test.cpp conformance_test.cpp dtd_test.cpp encoding_test.cpp random_test.cpp
                          reference_test.cpp salvage_test.cpp tokenizer_test.cpp
                  USES xsift_xml)
