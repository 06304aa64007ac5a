xsift_test(product SOURCES agreement_test.cpp broker_test.cpp channel_test.cpp editions_test.cpp fragments_test.cpp
                           naive.cpp USES xsift_harness)
if(XSIFT_NATS)
  xsift_test(product SOURCES session_test.cpp USES xsift_nats)
endif()

foreach(name subscribe nats nats_connection nats_delivery cluster broadcast)
  xsift_pytest(${name} ${name}_test.py)
endforeach()
set_tests_properties(cluster PROPERTIES LABELS cluster)
