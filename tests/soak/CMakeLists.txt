add_library(xsift_soak STATIC drive_backends.cpp drive_broker.cpp drive_table.cpp drive_tune.cpp drivers.cpp levels.cpp
                              probes.cpp stream.cpp trial.cpp)
xsift_configure(xsift_soak)
xsift_runs_hot(xsift_soak)
target_link_libraries(xsift_soak PUBLIC xsift::xsift)

add_executable(soak main.cpp)
xsift_configure(soak)
target_link_libraries(soak PRIVATE xsift_soak)

if(XSIFT_BUILD_TESTS)
  xsift_test(layers SOURCES soak_test.cpp USES xsift_soak)
endif()
