xsift_layer(engine USES xsift_input xsift_viz xsift_output)
target_compile_definitions(xsift_engine PRIVATE XSIFT_VERSION="${PROJECT_VERSION}")
