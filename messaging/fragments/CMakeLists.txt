# These implement a public header, so they are part of the one library that users link.
add_library(xsift_fragments OBJECT assembler.cpp broadcast.cpp client.cpp cutter.cpp hashing.cpp layout.cpp
                                   lines.cpp message.cpp patience.cpp server.cpp stand_ins.cpp tag_structure.cpp)
xsift_configure(xsift_fragments)
target_link_libraries(xsift_fragments PRIVATE xsift_xml PkgConfig::XSIFT_CODECS)
target_sources(xsift PRIVATE $<TARGET_OBJECTS:xsift_fragments>)
