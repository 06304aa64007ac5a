xsift_layer(viz USES xsift_transducers xsift_backends)

# The step viewer's files become one string in page_template.hpp. An edit to any of them configures again.
block()
  foreach(asset page.css layout.js network.js viewer.js page.html)
    string(MAKE_C_IDENTIFIER ${asset} variable)
    file(READ trace/page/${asset} ${variable})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS trace/page/${asset})
  endforeach()
  string(CONFIGURE "${page_html}" page_html @ONLY)
  configure_file(trace/page/template.hpp.in generated/page_template.hpp @ONLY)
endblock()
target_include_directories(xsift_viz PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
