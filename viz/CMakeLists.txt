xsift_layer(viz SOURCES describe.cpp dot.cpp holdings.cpp USES xsift_compiler)
