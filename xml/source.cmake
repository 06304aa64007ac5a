xsift_layer(source SOURCES ${CMAKE_CURRENT_LIST_DIR}/source.cpp)
