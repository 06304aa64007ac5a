xsift_layer(viz SOURCES describe.cpp dot.cpp holdings.cpp trace.cpp tree_writers.cpp USES xsift_compiler)
