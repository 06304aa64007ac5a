xsift_layer(backends USES xsift_runtime)
