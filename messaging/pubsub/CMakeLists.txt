find_package(Boost 1.81 REQUIRED)

# These implement a public header, so they are part of the one library that users link.
add_library(xsift_pubsub OBJECT answers.cpp audience.cpp broker.cpp catalog.cpp document.cpp evaluation.cpp exchange.cpp
                                intake.cpp join_tree.cpp matcher.cpp report.cpp solver.cpp structure_index.cpp
                                subscription.cpp value_sets.cpp window.cpp)
xsift_configure(xsift_pubsub)
target_link_libraries(xsift_pubsub PRIVATE xsift_xml Boost::headers)
target_sources(xsift PRIVATE $<TARGET_OBJECTS:xsift_pubsub>)
