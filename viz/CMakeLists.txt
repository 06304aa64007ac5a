xsift_layer(viz SOURCES describe.cpp dot.cpp USES xsift_compiler)
