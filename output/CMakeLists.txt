xsift_layer(output USES xsift_runtime)
xsift_inline_more(xsift_output)
