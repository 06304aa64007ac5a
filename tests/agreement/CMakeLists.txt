add_library(xsift_harness STATIC campaign.cpp judge.cpp random.cpp small.cpp)
xsift_configure(xsift_harness)
xsift_runs_hot(xsift_harness)
target_link_libraries(xsift_harness PUBLIC xsift_oracle)

add_library(xsift_harness_product STATIC product.cpp)
xsift_configure(xsift_harness_product)
target_link_libraries(xsift_harness_product PUBLIC xsift_harness xsift::xsift)

xsift_test(layers SOURCES agreement_test.cpp fusion_test.cpp oracles_test.cpp USES xsift_harness_product)

add_executable(agree agree.cpp)
xsift_configure(agree)
target_link_libraries(agree PRIVATE xsift_harness_product)
