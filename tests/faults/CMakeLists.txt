xsift_test(faults SOURCES failing_new.cpp library_test.cpp USES xsift::xsift)

add_library(failing_new MODULE failing_new.cpp)
xsift_configure(failing_new)
xsift_pytest(command_faults command_faults_test.py FAILING_NEW=$<TARGET_FILE:failing_new>)
xsift_pytest(output_faults output_faults_test.py)
xsift_test(layers SOURCES file_writer_test.cpp USES xsift_output)
