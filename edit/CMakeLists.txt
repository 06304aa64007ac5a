xsift_layer(edit USES xsift_engine)
