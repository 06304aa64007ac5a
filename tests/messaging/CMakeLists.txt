find_package(LibXml2 REQUIRED)

xsift_test(subscriptions SOURCES agreement_test.cpp broker_test.cpp naive.cpp USES xsift::xsift LibXml2::LibXml2)
xsift_test(fragments SOURCES fragments_test.cpp USES xsift::xsift xsift_harness)

foreach(name subscribe nats broadcast)
  add_test(NAME ${name} COMMAND /usr/bin/python3 -B -m pytest -q -rs -p no:cacheprovider
                                ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT XSIFT=$<TARGET_FILE:xsift_cli> TIMEOUT 300)
endforeach()
