xsift_layer(output USES xsift_runtime)
