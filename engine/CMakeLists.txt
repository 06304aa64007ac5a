find_package(Threads REQUIRED)
include(${PROJECT_SOURCE_DIR}/xml/source.cmake)

add_library(xsift STATIC backends.cpp cores.cpp evaluator.cpp fragment.cpp input.cpp match.cpp notices.cpp output.cpp
                         parts.cpp printer.cpp query.cpp run.cpp selection.cpp)
target_sources(xsift PRIVATE draft.cpp outline.cpp partition.cpp read_ahead.cpp relay.cpp result_writer.cpp
                             trace.cpp workers.cpp)
target_sources(xsift PRIVATE json_element.cpp json_text.cpp services.cpp standing.cpp)
add_library(xsift::xsift ALIAS xsift)
xsift_configure(xsift)
target_include_directories(xsift INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_definitions(xsift PRIVATE XSIFT_VERSION="${PROJECT_VERSION}")
target_link_libraries(xsift PRIVATE xsift_viz xsift_hlqt xsift_twig xsift_transducers xsift_runtime
                                    xsift_compiler xsift_xml xsift_source Threads::Threads)
