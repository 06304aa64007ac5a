find_package(LibXml2 REQUIRED)

xsift_test(subscriptions SOURCES agreement_test.cpp broker_test.cpp naive.cpp USES xsift::xsift LibXml2::LibXml2)
xsift_test(fragments SOURCES fragments_test.cpp USES xsift::xsift xsift_harness)

foreach(name subscribe nats broadcast)
  xsift_pytest(${name} ${name}_test.py)
endforeach()
