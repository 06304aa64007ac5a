# These implement public headers, so they are part of the one library that users link.
add_library(xsift_records OBJECT fields.cpp path_tree.cpp row_text.cpp summary.cpp table_printer.cpp
                                 table_reader.cpp)
xsift_configure(xsift_records)
target_link_libraries(xsift_records PRIVATE xsift_xml)
target_sources(xsift PRIVATE $<TARGET_OBJECTS:xsift_records>)
