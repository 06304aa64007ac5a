xsift_layer(hlqt SOURCES buffers.cpp conditions.cpp dynamic_tree.cpp hlqt.cpp language.cpp picture.cpp
                         static_tree.cpp verdicts.cpp
            USES xsift_runtime xsift_compiler xsift_xml)
