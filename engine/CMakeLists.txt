find_package(Threads REQUIRED)
include(${PROJECT_SOURCE_DIR}/xml/source.cmake)

add_library(xsift STATIC
  backends.cpp cores.cpp draft.cpp evaluator.cpp fragment.cpp input.cpp json_element.cpp json_text.cpp match.cpp
  notices.cpp only_document.cpp outline.cpp output.cpp partition.cpp parts.cpp printer.cpp query.cpp read_ahead.cpp
  relay.cpp result_writer.cpp run.cpp selection.cpp services.cpp standing.cpp trace.cpp workers.cpp)
add_library(xsift::xsift ALIAS xsift)
xsift_configure(xsift)
target_include_directories(xsift INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_definitions(xsift PRIVATE XSIFT_VERSION="${PROJECT_VERSION}")

# The layers go into the one archive that is installed, so a program needs no other of ours.
foreach(layer viz hlqt twig transducers runtime compiler parser xml source)
  target_sources(xsift PRIVATE $<TARGET_OBJECTS:xsift_${layer}>)
  target_link_libraries(xsift PRIVATE $<BUILD_INTERFACE:xsift_${layer}>)
endforeach()
target_link_libraries(xsift PRIVATE Threads::Threads)
